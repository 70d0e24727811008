namespace Sdr.Tests.Receiver.Text;

public class AccentsTests
{
    [Theory]
    [InlineData("CAFÉ FM", "cafe fm")]
    [InlineData("Cafe\u0301", "cafe")]
    [InlineData("Ørsted Łodź Žilina Țară", "orsted łodz zilina tara")]
    public void FoldingLeavesPlainSmallLetters(string text, string folded) => Assert.Equal(folded, Accents.Fold(text));
}
