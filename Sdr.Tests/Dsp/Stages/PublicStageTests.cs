using Sdr.Dsp;
using Sdr.Dsp.Stages;

namespace Sdr.Tests.Dsp.Stages;

/// <summary>The figures that the public stages' documentation promises.</summary>
public class PublicStageTests
{
    [Theory]
    [InlineData(2_400_000, 48_000)]
    [InlineData(1_000_000, 44_100)]
    [InlineData(240_000, 48_000)]
    [InlineData(250_000, 200_000)]
    public void TheDownConverterIsFlatInsideItsSpanAndDeafOutside(double rateHz, double outputRateHz)
    {
        const double OffsetHz = -17_000;
        double GainDb(double share)
        {
            var carrier = new IqArray(Signals.Carrier(2000 / outputRateHz, rateHz, OffsetHz + share * outputRateHz));
            IqSpan output = new DownConverter(rateHz, OffsetHz, outputRateHz).Process(carrier.Span)[1000..];
            return Meters.Db(Math.Pow(10, Meters.RmsDb(output.I) / 10) + Math.Pow(10, Meters.RmsDb(output.Q) / 10));
        }
        Assert.All([-0.45, 0, 0.2, 0.45], share => Assert.Equal(0, GainDb(share), tolerance: 0.001));
        Assert.All([-0.52, 0.501, 0.6], share => Assert.InRange(GainDb(share), -300, -100));
    }

    [Fact]
    public void WhatLiesBeyondTheInputsEdgeDoesNotWrapRound()
    {
        var carrier = new IqArray(Signals.Carrier(0.02, 240_000, -110_000));
        IqSpan output = new DownConverter(240_000, 115_000, 48_000).Process(carrier.Span)[500..];
        Assert.InRange(Meters.RmsDb(output.I), -300, -100);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(48)]
    public void TheDecimatorIsFlatAndFreeOfAliases(int factor)
    {
        double GainDb(double hertz) =>
            Meters.RmsDb(new Decimator(factor)
                .Process(Signals.Floats(Signals.Tone(2, 1000 * factor, hertz, Math.Sqrt(2))))[^1000..]);
        Assert.Equal(0, GainDb(450), tolerance: 0.001);
        Assert.InRange(GainDb(505), -300, -100);
        Assert.Equal(100, new Decimator(factor).Process(new float[100 * factor]).Length);
    }

    [Fact]
    public void BlockSizesChangeNoBit()
    {
        var input = new IqArray(Signals.Noise(20_000, 10, 1, 1, seed: 1));
        float[] Run(IReadOnlyList<Range> blocks)
        {
            var (converter, discriminator) = (new DownConverter(250_000, 115_000, 44_100), new FmDiscriminator(44_100, 5000));
            var (decimator, blocker, agc) = (new Decimator(3), new DcBlocker(14_700, 20), new Agc(14_700));
            List<float> audio = [];
            foreach (Range block in blocks)
            {
                Span<float> samples = decimator.Process(discriminator.Process(converter.Process(input.Span[block])));
                blocker.Process(samples);
                agc.Process(samples);
                audio.AddRange(samples);
            }
            return [.. audio];
        }
        float[] whole = Run([Range.All]);
        Assert.InRange(whole.Max(), 0.1, 1);
        Blocks.InAnySizes(input.Length, blocks => Assert.Equal(whole, Run(blocks)));
    }

    [Fact]
    public void ASpectrumNeedsFourTimesItsBins()
    {
        var analyzer = new SpectrumAnalyzer(64);
        IqSpan carrier = new IqArray(Signals.Carrier(4, 64, -16)).Span;
        analyzer.Process(carrier[..255]);
        Assert.Empty(analyzer.ReadDbfs());
        analyzer.Process(carrier[255..]);
        Assert.Equal(0, analyzer.ReadDbfs()[16], tolerance: 0.1);
    }
}
