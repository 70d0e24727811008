using Sdr.Dsp.Rds;

namespace Sdr.Tests.Dsp.Rds;

public class BlockCodeTests
{
    [Theory]
    [InlineData(0x1234, 0x0FC, 0x06A)]
    [InlineData(0x0408, 0x198, 0x1EB)]
    [InlineData(0xE0CD, 0x168, 0x1E9)]
    [InlineData(0x1234, 0x350, 0x3C6)]
    [InlineData(0x4142, 0x1B4, 0x0CA)]
    public void CheckBitsMatchWorkedExamples(ushort word, int offset, uint check)
    {
        Assert.Equal((uint)word << 10 | check, BlockCode.Encode(word, (BlockOffset)offset));
        Assert.Equal(offset, BlockCode.Syndrome((uint)word << 10 | check));
    }

    [Fact]
    public void SoftDecodingAgreesWithTryingEveryWord()
    {
        var decoder = new BlockDecoder();
        for (int trial = 0; trial < 12; trial++)
        {
            // Symbols at 3 dB over the noise, where most blocks have errors.
            int[] sent = RdsSignals.Symbols(RdsSignals.RandomGroups(1, 1, trial))[^BlockDecoder.Symbols..];
            float[] ratios = [.. sent.Zip(Signals.Noise(sent.Length, 3, 1, 1, trial), (x, n) => (float)(8 * (x + n.Real)))];
            double[] likelihoods = [.. Enumerable.Range(0, 1 << 16)
                .Select(word => Likelihood(BlockCode.Encode((ushort)word, BlockOffset.D), ratios))];

            decoder.Load(ratios);
            BlockEstimate estimate = decoder.Decode(BlockOffset.D);

            Assert.Equal(Array.IndexOf(likelihoods, likelihoods.Max()), estimate.Word);
            Assert.Equal(1 - likelihoods.Max() / likelihoods.Sum(), estimate.ErrorChance(garbageOdds: 0), tolerance: 1e-4);
        }
    }

    [Theory]
    [InlineData(new byte[] { 0x52, 0x24, 0x5E, 0x60, 0x7E, 0xAB }, "R¤―‖¯$")]
    [InlineData(new byte[] { 0x80, 0x8F, 0x91, 0x97, 0xA9, 0xBF, 0xC2, 0xDF, 0xE7, 0xFE }, "áĲäö€§ÉŀØŧ")]
    [InlineData(new byte[] { 0x41, 0x1B, 0x0A, 0x1F, 0x7F, 0xFF, 0x42 }, "A    B")]
    public void CharactersFollowTheRdsTable(byte[] codes, string text) => Assert.Equal(text, CharacterSet.Decode(codes));

    [Fact]
    public void EncodingACharacterOutsideTheSetGivesASpace() =>
        Assert.Equal([0xC2, 0x20], "É^".Select(c => (int)CharacterSet.Encode(c)));

    [Theory]
    [InlineData(0x4569, "KUFX")]
    [InlineData(0x54A8, "WAAA")]
    [InlineData(0x994F, "WZZZ")]
    [InlineData(0xAFA2, "KGBO")]
    [InlineData(0xAF55, "WADK")]
    [InlineData(0xA101, "KAAB")]
    [InlineData(0x1234, null)]
    [InlineData(0x9950, "KEX")]
    [InlineData(0xD3A5, null)]
    public void CallSignsFollowRbds(ushort pi, string? callSign) => Assert.Equal(callSign, CallSign.FromPi(pi));

    /// <summary>Of a block's bits, summed over both signs of the symbol before it.</summary>
    private static double Likelihood(uint block, float[] ratios)
    {
        double agreement = ratios[0];
        for (int k = 1, sign = 1; k < ratios.Length; k++)
        {
            sign *= 1 - 2 * (int)(block >> (26 - k) & 1);
            agreement += sign * ratios[k];
        }
        return Math.Cosh(agreement / 2);
    }
}
