using System.Numerics;
using Sdr.Dsp.Correction;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Tests.Dsp.Filters;

public class AdaptiveFilterTests
{
    [Fact]
    public void MorphingFilterFadesFromItsDelayToAComplexConvolution()
    {
        const int Delay = 7, FadeLength = 1500;
        var input = new IqArray(Signals.Noise(4000, 0, 1, 1, seed: 1));
        var taps = new IqArray(Signals.Noise(70, 15, 1, 1, seed: 2));
        Complex Past(int n) => n < 0 ? 0 : input[n];
        Complex[] expected = [.. Enumerable.Range(0, input.Length).Select(n =>
        {
            Complex sum = Enumerable.Range(0, taps.Length)
                .Aggregate(Complex.Zero, (total, k) => total + taps[^(k + 1)] * Past(n - k));
            return Past(n - Delay) + Math.Min((n + 1.0) / FadeLength, 1) * (sum - Past(n - Delay));
        })];

        Blocks.InAnySizes(input.Length, blocks =>
        {
            var samples = new IqArray([.. input.I], [.. input.Q]);
            var filter = new MorphingFilter(taps.Length, Delay, FadeLength);
            filter.SetTaps(taps.Span);
            foreach (Range block in blocks)
                filter.Process(samples.Span[block]);
            Assert.InRange(expected.Select((value, n) => (samples[n] - value).Magnitude).Max(), 0, 5e-6);
        });
    }

    [Theory]
    [InlineData(16, 21)]
    [InlineData(48, 100)]
    public void TheGramKernelAndCholeskySolveTheDampedNormalEquations(int size, int rowCount)
    {
        var random = new Random(size);
        var system = new Cholesky(size);
        float[] Draw(int count, float least) => [.. Enumerable.Range(0, count).Select(_ => least + random.NextSingle())];
        (float[] rows, float[] solution, float[] damping) =
            (Draw(rowCount * system.Stride, -0.5f), Draw(size, -0.5f), Draw(size, 0.2f));
        float[] vector = [.. solution.Select((value, k) =>
            damping[k] * value + rows.Chunk(system.Stride).Sum(row => row[k] * solution.Select((x, j) => x * row[j]).Sum()))];

        GramKernel.Multiply(rows, rowCount, size, system.Stride, system.Matrix);
        Assert.True(system.Factor(damping));
        system.Solve(vector);

        Assert.InRange(solution.Zip(vector, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-4);
    }

    [Theory]
    [InlineData(2000, 0)]
    [InlineData(0, 1)]
    public void ForAmTheSpikeIsNotchedUnlessItMayBeTheCarrier(double offsetHz, double left)
    {
        var samples = new IqArray(Signals.Carrier(1, 16_000, -offsetHz));
        var canceller = SpikeCanceller.For(offsetHz, 5000, 16_000, hasConstantEnvelope: false);
        foreach (Range frame in Blocks.Cut(samples.Length, [128]))
            canceller?.Process(samples.Span[frame]);

        Assert.Equal(left, samples[^1].Magnitude, 1e-5);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.2)]
    public void ForFmOnlyWhatIsNotTheStationIsRemoved(double spike)
    {
        // The station has a line of its own, J0(2) = 0.22, on the spike's frequency.
        Complex[] station = Signals.Fm(Signals.Tone(3, 16_000, 1000), 2000, 16_000);
        var samples = new IqArray([.. station.Select(x => x + new Complex(spike, -spike))]);
        SpikeCanceller canceller = SpikeCanceller.For(0, 5000, 16_000, hasConstantEnvelope: true)!;
        foreach (Range frame in Blocks.Cut(samples.Length, [128]))
            canceller.Process(samples.Span[frame]);

        Assert.InRange(Enumerable.Range(1, 1000).Max(back => (samples[^back] - station[^back]).Magnitude), 0, 1e-3);
    }

    [Theory]
    [InlineData(1e6, 1)]
    [InlineData(1, 1e-4)]
    public void AnImpulseOrADropInLevelLeavesNoFalseSpike(double impulse, double laterGain)
    {
        Complex[] station = Signals.Fm(Signals.Tone(2, 16_000, 1000), 2000, 16_000);
        var samples = new IqArray([.. station.Select((x, n) => n < 16_000 ? x + 0.2 : laterGain * x)]);
        samples.I[15_990] = (float)impulse;
        SpikeCanceller canceller = SpikeCanceller.For(0, 5000, 16_000, hasConstantEnvelope: true)!;
        foreach (Range frame in Blocks.Cut(samples.Length, [128]))
            canceller.Process(samples.Span[frame]);

        Assert.InRange((samples[^1] / laterGain - station[^1]).Magnitude, 0, 0.01);
    }
}
