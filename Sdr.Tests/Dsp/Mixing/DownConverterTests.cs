using System.Numerics;
using CsCheck;
using Sdr.Dsp;
using Sdr.Dsp.Mixing;
using Sdr.Dsp.Rates;

namespace Sdr.Tests.Dsp.Mixing;

public class DownConverterTests
{
    private static readonly ChannelSpec Narrow = new(3_500, 16_000);
    private static readonly ChannelSpec Wide = new(200_000, 450_000, AllowsHigherRate: true);

    [Fact]
    public void OscillatorFollowsTheExponentialThroughAChangeOfFrequency()
    {
        const int Half = 3001;
        Blocks.InAnySizes(Half, blocks =>
        {
            var oscillator = new Oscillator(0, 1e6);
            double cycles = 0;
            foreach (double frequencyHz in new[] { 123_456.789, -400_001 })
            {
                var samples = new IqArray(Signals.Carrier(Half, 1, 0));
                oscillator.FrequencyHz = frequencyHz;
                foreach (Range block in blocks)
                    oscillator.Mix(samples.Span[block]);
                for (int n = 0; n < Half; n++, cycles += frequencyHz / 1e6)
                    Assert.InRange((samples[n] - Complex.FromPolarCoordinates(1, 2 * Math.PI * cycles)).Magnitude, 0, 3e-7);
            }
        });
    }

    [Theory]
    [InlineData(8_000)]
    [InlineData(12_001)]
    [InlineData(48_000)]
    [InlineData(80_000)]
    [InlineData(280_000)]
    [InlineData(2_048_000)]
    [InlineData(61_440_000)]
    public void ANarrowChannelIsFlatAndCleanFromAnyRate(double rateHz)
    {
        foreach (double toneHz in new[] { -3_400.0, 100 })
            AssertPasses(rateHz, rateHz / 100, Narrow, toneHz, rateHz < 20_000 ? 0.1 : 0.03);
    }

    [Fact]
    public void AWideChannelIsFlatAndCleanFromAnyRate() =>
        Blocks.ForAll(Gen.Double[Math.Log(600e3), Math.Log(61.44e6)].Select(Math.Exp), rateHz =>
            AssertPasses(rateHz, -rateHz / 9, Wide, 199_000, 0.002));

    [Theory]
    [InlineData(2_400_000)]
    [InlineData(19_200_000)]
    public void NothingAliasesIntoTheChannel(double rateHz)
    {
        double outputHz = new DownConverter(rateHz, 0, Wide).OutputRateHz;
        for (double imageHz = outputHz; imageHz <= rateHz / 2; imageHz += outputHz)
        {
            IqArray output = Convert(new(Signals.Carrier(0.001, rateHz, imageHz - Wide.HalfWidthHz)), new(rateHz, 0, Wide));
            Assert.InRange(2 * Meters.Db(output[^1].Magnitude), -600, -119);
        }
    }

    [Fact]
    public void BlockSizesChangeNoBit()
    {
        var input = new IqArray(Signals.Noise(40_000, 0, 1, 1, seed: 3));
        IqArray whole = Convert(input, new(2_048_000, 250_123, Narrow));
        Blocks.InAnySizes(input.Length, blocks =>
        {
            IqArray cut = Convert(input, new(2_048_000, 250_123, Narrow), blocks);
            Assert.Equal(whole.I, cut.I);
            Assert.Equal(whole.Q, cut.Q);
        });
    }

    [Fact]
    public void ALargeRatioStartsWithTheCicAndCompensatesItsDroop()
    {
        RateStepKind[] Kinds(double rateHz) =>
            [.. new RatePlan(rateHz, 16_000, 3_500).Steps.Select(step => step.Kind).Distinct()];
        Assert.Equal([RateStepKind.Cic, RateStepKind.HalfBand, RateStepKind.DroopCompensation], Kinds(2_400_000));
        Assert.Equal([RateStepKind.HalfBand, RateStepKind.Polyphase], Kinds(96_000));
    }

    private static void AssertPasses(double rateHz, double offsetHz, ChannelSpec channel, double toneHz, double seconds)
    {
        var converter = new DownConverter(rateHz, offsetHz, channel);
        IqArray output = Convert(new(Signals.Carrier(seconds, rateHz, offsetHz + toneHz)), converter);
        Assert.InRange(converter.OutputRateHz, channel.RateHz, channel.AllowsHigherRate ? 2 * channel.RateHz : channel.RateHz);
        Assert.Equal(seconds * converter.OutputRateHz, output.Length, 3.0);
        Complex step = Complex.FromPolarCoordinates(1, 2 * Math.PI * toneHz / converter.OutputRateHz);
        for (int n = output.Length / 2; n < output.Length; n++)
        {
            Assert.Equal(1, output[n].Magnitude, 2e-5);
            Assert.InRange((output[n] - output[n - 1] * step).Magnitude, 0, 1e-5);
        }
    }

    private static IqArray Convert(IqArray input, DownConverter converter, IReadOnlyList<Range>? blocks = null)
    {
        List<float> i = [], q = [];
        foreach (Range block in blocks ?? [Range.All])
        {
            IqSpan samples = input.Span[block];
            var part = new IqArray(converter.MaxOutput(samples.Length));
            int count = converter.Process(samples, part.Span);
            i.AddRange(part.I[..count]);
            q.AddRange(part.Q[..count]);
        }
        return new([.. i], [.. q]);
    }
}
