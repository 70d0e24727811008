using CsCheck;
using Sdr.Dsp.Mixing;

namespace Sdr.Tests.Dsp.Mixing;

public class BandpassSamplingTests
{
    [Theory]
    [InlineData(10.7e6, 2.0e6, 11, false)]
    [InlineData(10.7e6, 2.25e6, 10, true)]
    [InlineData(0, 48e3, 1, false)]
    public void AFrequencyHasItsZone(double frequencyHz, double rateHz, int zone, bool isInverted) =>
        Assert.Equal((zone, isInverted), (BandpassSampling.ZoneOf(frequencyHz, rateHz), BandpassSampling.Inverts(zone)));

    [Fact]
    public void NoMultipleOfHalfARecommendedRateFallsInTheBandOrItsGuards() =>
        Blocks.ForAll(Gen.Select(Gen.Double[4, 9], Gen.Double[0, 3.5], Gen.Double[0, 2], Gen.Bool), draw =>
        {
            double centerHz = Math.Pow(10, draw.Item1), widthHz = centerHz / Math.Pow(10, draw.Item2);
            double halfRateHz =
                BandpassSampling.Recommend(centerHz, widthHz, draw.Item4 ? widthHz * Math.Pow(10, draw.Item3) : null) / 2;
            Assert.Equal(Math.Floor((centerHz - 0.699 * widthHz) / halfRateHz),
                Math.Floor((centerHz + 0.699 * widthHz) / halfRateHz));
        }, draws: 500);
}
