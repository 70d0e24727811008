namespace Sdr.Tests.Receiver.Text;

public class PlainTextTests
{
    [Theory]
    [InlineData("Radio Köln 🎵", "Radio Köln 🎵")]
    [InlineData("a\u001b[2Jb", "a\uFFFD[2Jb")]
    [InlineData("a\u009b31m\u202Eb", "a\uFFFD31m\uFFFDb")]
    [InlineData("one\r\ntwo\tthree", "one  two three")]
    public void ControlCodesNeverSurvive(string text, string shown) => Assert.Equal(shown, PlainText.From(text));
}
