using System.Numerics;
using Sdr.Dsp.Filters;

namespace Sdr.Tests.Dsp.Filters;

public class FilterTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(37, 1)]
    [InlineData(2, 2)]
    [InlineData(33, 2)]
    [InlineData(2, 3)]
    [InlineData(100, 3)]
    [InlineData(161, 5)]
    [InlineData(90, 40)]
    [InlineData(251, 2)]
    public void FirEqualsTheConvolutionSumInPlace(int tapCount, int decimation)
    {
        var random = new Random(tapCount);
        float[] taps = [.. Enumerable.Range(0, tapCount).Select(k => k % 4 == 3 && k < 40 ? 0 : random.NextSingle() - 0.5f)];
        float[] input = [.. Enumerable.Range(0, 7001).Select(_ => random.NextSingle() - 0.5f)];
        double[] expected = [.. Enumerable.Range(1, input.Length / decimation).Select(m => m * decimation - 1)
            .Select(n => taps.Take(n + 1).Select((tap, k) => (double)tap * input[n - k]).Sum())];

        Blocks.InAnySizes(input.Length, blocks =>
        {
            var filter = new FirFilter(taps, decimation);
            var output = new List<float>();
            foreach (Range block in blocks)
            {
                float[] samples = input[block];
                int count = filter.Process(samples, samples);
                Assert.InRange(count, 0, filter.MaxOutput(samples.Length));
                output.AddRange(samples[..count]);
            }
            Assert.Equal(expected.Length, output.Count);
            Assert.InRange(expected.Zip(output, (a, b) => Math.Abs(a - b)).Max(), 0, 5e-6);
        });
    }

    [Theory]
    [InlineData(5)]
    [InlineData(50)]
    [InlineData(1000)]
    public void DcBlockerHasAOnePoleResponseAndRemovesDc(double toneHz)
    {
        const double RateHz = 48_000, CutoffHz = 5;
        float[] input = [.. Signals.Tone(2, RateHz, toneHz, 0.5).Select(x => (float)x + 0.3f)];
        Blocks.InAnySizes(input.Length, blocks =>
        {
            float[] samples = [.. input];
            var blocker = new DcBlocker(CutoffHz, RateHz);
            foreach (Range block in blocks)
                blocker.Process(samples.AsSpan(block));
            float[] settled = samples[^48_000..];
            Assert.Equal(0, settled.Average(), 1e-5);
            Assert.Equal(Meters.Db(0.125 * toneHz * toneHz / (toneHz * toneHz + CutoffHz * CutoffHz)),
                Meters.RmsDb(settled), 0.15);
        }, draws: 1);
    }

    [Theory]
    [InlineData(50e-6, 400)]
    [InlineData(50e-6, 15_000)]
    [InlineData(75e-6, 10_000)]
    [InlineData(0, 10_000)]
    public void CorrectedDeemphasisFollowsTheAnalogueCurve(double tau, double toneHz)
    {
        double expectedDb = -2 * Meters.Db(new Complex(1, 2 * Math.PI * toneHz * tau).Magnitude);
        double[] tone = Signals.Tone(0.2, 48_000, toneHz, Math.Sqrt(2));
        Blocks.InAnySizes(tone.Length, blocks =>
        {
            var deemphasis = new Deemphasis(tau, 48_000);
            float[] samples = [.. tone.Select(x => (float)(x * deemphasis.CorrectionAt(toneHz)))];
            foreach (Range block in blocks)
                deemphasis.Process(samples.AsSpan(block));
            Assert.Equal(expectedDb, Meters.RmsDb(samples.AsSpan(4800)), 0.001);
        });
    }
}
