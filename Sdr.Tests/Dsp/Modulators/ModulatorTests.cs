using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Modulators;

namespace Sdr.Tests.Dsp.Modulators;

/// <summary>Holds the modulators to their formulas, since the receiver's tests rest on them.</summary>
public class ModulatorTests
{
    [Theory]
    [InlineData(1000, 75_000, 960_000, 1e-5)]
    [InlineData(38_000, 30_000, 400_000, 3e-5)]
    [InlineData(1000, 2500, 48_000, 1e-5)]
    public void FmIsTheIntegralOfItsMessage(double toneHz, double deviationHz, double rateHz, double mostError)
    {
        float[] message = Signals.Floats(Signals.Real(0.01, rateHz, t => Math.Cos(Math.Tau * toneHz * t)));
        Complex Exact(int n) =>
            Complex.FromPolarCoordinates(1, deviationHz / toneHz * Math.Sin(Math.Tau * toneHz * (n - 1.5) / rateHz));
        Blocks.InAnySizes(message.Length, blocks =>
        {
            var modulator = new FrequencyModulator(deviationHz, rateHz);
            var iq = new IqArray(message.Length);
            foreach (Range block in blocks)
                modulator.Modulate(message.AsSpan(block), iq.Span[block]);
            Assert.InRange(Enumerable.Range(3, iq.Length - 3).Max(n => (iq[n] / iq[3] - Exact(n) / Exact(3)).Magnitude), 0,
                mostError);
        });
    }

    [Fact]
    public void TheMultiplexLocksBothSubcarriersToThePilot()
    {
        const double RateHz = 400_000;
        double[] mid = Signals.Tone(0.02, RateHz, 400, 0.3), side = Signals.Tone(0.02, RateHz, 5000, 0.4), rds =
            Signals.Tone(0.02, RateHz, 1187);
        double Exact(int n, double theta) =>
            mid[n] + side[n] * Math.Sin(2 * theta) + 0.09 * Math.Sin(theta) + 0.05 * rds[n] * Math.Sin(3 * theta);
        Blocks.InAnySizes(mid.Length, blocks =>
        {
            var encoder = new StereoEncoder(RateHz);
            float[] multiplex = Signals.Floats(mid);
            foreach (Range block in blocks)
                encoder.Encode(multiplex.AsSpan(block), Signals.Floats(side[block]), Signals.Floats(rds[block]));
            Assert.InRange(multiplex.Select((x, n) => Math.Abs(x - Exact(n, Math.Tau * 19_000 * n / RateHz))).Max(), 0, 1e-6);
        });
    }

    [Fact]
    public void RdsIsShapedBiphaseOfTheBlockCode()
    {
        const int SamplesPerBit = 16;
        ushort[][] groups = [.. RdsSignals.RandomGroups(0xD3A5, 2, seed: 1), [0xD3A5, 0x0D48, 0xD3A5, 0x4142]];
        int[] symbols = RdsSignals.Symbols(groups);
        float[] sent = RdsSignals.Baseband(groups, int.MaxValue, SamplesPerBit * 1187.5);

        // Two opposite impulses half a bit apart, through cos(π f T / 4) up to 2 / T, by integrating that spectrum.
        static double Pulse(double bits) => Enumerable.Range(0, 100).Select(k => (k + 0.5) / 50).Sum(f =>
            Math.Cos(Math.PI * f / 4) * (Math.Cos(Math.Tau * f * (bits + 0.25)) - Math.Cos(Math.Tau * f * (bits - 0.25))));
        double[] pulse = [.. Enumerable.Range(0, 9 * SamplesPerBit).Select(n => Pulse((double)n / SamplesPerBit - 4.5))];
        double[] exact = new double[sent.Length + pulse.Length];
        for (int n = 0; n < symbols.Length * pulse.Length; n++)
            exact[n / pulse.Length * SamplesPerBit + n % pulse.Length] += symbols[n / pulse.Length] * pulse[n % pulse.Length];

        (double Sent, double Exact)[] pairs =
            [.. sent.Select((x, n) => ((double)x, exact[n + 4 * SamplesPerBit])).ToArray()[64..^64]];
        double correlation =
            pairs.Sum(x => x.Sent * x.Exact) / Math.Sqrt(pairs.Sum(x => x.Sent * x.Sent) * pairs.Sum(x => x.Exact * x.Exact));
        Assert.InRange(Math.Abs(correlation), 0.9998, 1);
        Assert.InRange(sent.Max(Math.Abs), 0.9, 1.02);
    }

    [Theory]
    [InlineData(true, 300)]
    [InlineData(true, 2700)]
    [InlineData(false, 1000)]
    public void ASidebandTurnsAToneIntoOneCarrier(bool isUpper, double toneHz)
    {
        float[] tone = Signals.Floats(Signals.Real(0.05, 48_000, t => Math.Cos(Math.Tau * toneHz * t)));
        Blocks.InAnySizes(tone.Length, blocks =>
        {
            var modulator = new SidebandModulator(isUpper, 48_000);
            var iq = new IqArray(tone.Length);
            foreach (Range block in blocks)
                modulator.Modulate(tone.AsSpan(block), iq.Span[block]);
            double radians = Math.Tau * (isUpper ? toneHz : -toneHz) / 48_000;
            Assert.InRange(Enumerable.Range(1200, 1200)
                .Max(n => (iq[n] - Complex.FromPolarCoordinates(1, radians * (n - modulator.DelaySamples))).Magnitude), 0, 6e-4);
        });
    }

    [Fact]
    public void AmIsOnePlusItsMessage() =>
        Assert.Equal([new(1.5, 0), new(0.25, 0), new(1, 0)], Signals.Am([0.5, -0.75, 0]));

    [Fact]
    public void NoiseIsGaussianWhiteAndCircularInAnyBlocks()
    {
        static IqArray Noise(int length, IReadOnlyList<Range> blocks)
        {
            var (noise, iq) = (new GaussianNoise(seed: 3), new IqArray(length));
            foreach (Range block in blocks)
                noise.AddTo(iq.Span[block], 2);
            return iq;
        }
        Complex[] z = Noise(400_000, [Range.All]).ToComplex();

        Assert.Equal(4, z.Average(x => x.Real * x.Real), tolerance: 0.04);
        Assert.Equal(3, z.Average(x => Math.Pow(x.Imaginary / 2, 4)), tolerance: 0.06);
        Assert.InRange((z.Aggregate(Complex.Zero, (sum, x) => sum + x * x) / z.Length).Magnitude, 0, 0.06);
        foreach (int lag in (int[])[1, 2, 2048])
            Assert.InRange(z.Zip(z[lag..], (a, b) => a * Complex.Conjugate(b)).Aggregate(Complex.Add).Magnitude / z.Length, 0,
                0.06);
        Blocks.InAnySizes(5000, blocks => Assert.Equal(z[..5000], Noise(5000, blocks).ToComplex()));
    }

    [Fact]
    public void EightBitsLiftTheFloorNeverClipAndRecoverSlowly()
    {
        const double RateHz = 50_000;
        var converter = new EightBitConverter(RateHz);
        int seed = 0;
        (double Rms, double Peak) Convert(double carrier)
        {
            var iq = new IqArray(
                Signals.Add(Signals.Carrier(0.1, RateHz, 3000, carrier), Signals.Noise(5000, 60, RateHz, RateHz, seed++)));
            double[] steps =
                [.. converter.Process(iq.Span, Passband.Centered(0.9 * RateHz), 0.01f).ToArray().Select(x => x - 127.5)];
            return (Math.Sqrt(steps.Average(x => x * x)), steps.Max(Math.Abs));
        }

        Assert.InRange(Convert(0).Rms, 2.5, 7);
        Assert.Equal(0.7 * 128, Convert(3).Peak, tolerance: 3);
        double[] afterwards = [.. Enumerable.Range(0, 170).Select(_ => Convert(0).Rms)];
        Assert.InRange(afterwards[..50].Max(), 0.4, 0.7);
        Assert.InRange(afterwards[^1], 2.5, 7);
    }
}
