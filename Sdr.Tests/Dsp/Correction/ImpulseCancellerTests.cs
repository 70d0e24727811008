using System.Numerics;
using Sdr.Dsp.Correction;

namespace Sdr.Tests.Dsp.Correction;

public class ImpulseCancellerTests
{
    private const double RateHz = 150_000;

    /// <summary>
    /// The inverse of an AR(1) process's covariance is tridiagonal, with 1 + |a|² in the middle and -a beside it.
    /// </summary>
    [Fact]
    public void ThePredictorOfAOnePoleSpectrumHasItsClosedForm()
    {
        Complex pole = Complex.FromPolarCoordinates(0.8, 1);
        var predictor = new LinearPredictor(order: 4, length: 256);
        predictor.Fit([.. Enumerable.Range(0, 256).Select(bin =>
            (float)(Math.Pow((1 - pole * Complex.FromPolarCoordinates(1, -Math.Tau * bin / 256)).Magnitude, -2) / 256))]);

        Complex[] expected = [1, -pole / 1.64, 0, 0, 0];
        Assert.Equal(expected, predictor.Taps.ToArray(), (a, b) => (a - b).Magnitude < 1e-5);
        Assert.Equal(1 / 1.64, predictor.ErrorPower, 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void TheSolversImpulsesSatisfyItsEquations(int seed)
    {
        var random = new Random(seed);
        Complex[] taps =
            [1, .. Enumerable.Range(1, 12).Select(lag => Complex.FromPolarCoordinates(0.3 / lag / lag, random.Next()))];
        int[] hits = [.. Enumerable.Range(0, 200).Where(n => random.Chance(n % 70 < 40 ? 0.9 : 0.05))];
        var error = new IqArray(Signals.Noise(200, 0, 1, 1, seed));
        var impulses = new IqArray(200);
        var solver = new ImpulseSolver(order: 12, mostHits: hits.Length);
        foreach (int hit in hits)
            solver.Add(hit, loading: 0.01f * hit);
        solver.Solve(taps, error.Span, impulses.Span);

        Complex Tap(int lag) => Math.Abs(lag) > 12 ? 0 : lag < 0 ? Complex.Conjugate(taps[-lag]) : taps[lag];
        Complex Product(int row) =>
            Enumerable.Range(0, 200).Aggregate(0.01 * row * impulses[row], (sum, n) => sum + Tap(row - n) * impulses[n]);
        Assert.All(hits, hit => Assert.InRange((Product(hit) - error[hit]).Magnitude, 0, 1e-5));
    }

    [Fact]
    public void ABandWithNoImpulsePassesBitForBitThoughAStationStartsToSpeak()
    {
        double[] speech = Signals.Real(0.2, RateHz, t => Math.Clamp(1000 * (t - 0.1), 0, 0.9) * double.SinPi(2 * 9000 * t));
        var input = new IqArray(Signals.WithNoise(Signals.Am(speech), 70, 9000, RateHz, seed: 1));
        Complex[] output = Cancel(input);

        Assert.Equal(input.ToComplex()[..output.Length], output);
    }

    [Fact]
    public void ASuddenSignalIsLetThroughWithinTwoMilliseconds()
    {
        var input = new IqArray(NarrowSignals.Faded(Signals.Carrier(0.1, RateHz, 1234), t => t < 0.0508 ? 1e-4 : 1, RateHz));
        Complex[] output = Cancel(input);
        int passing = Signals.Count(0.0528, RateHz);

        Assert.Equal(input.ToComplex()[passing..output.Length], output[passing..]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(9)]
    [InlineData(20)]
    public void SparksAreTakenOutOfTheChannelWhereverTheyFallInAFrame(int sparkSamples)
    {
        Complex[] clean = Signals.WithNoise(Signals.Am(Signals.Programme(0.4, RateHz, 1, 4500)), 50, 9000, RateHz, seed: 1);
        Complex[] sparks = Signals.Noise(clean.Length, -20, RateHz, RateHz, seed: 2);
        Complex[] hit = [.. clean.Select((x, n) => n % 1493 < sparkSamples ? x + sparks[n] : x)];

        // Sums of 15 samples pass about the channel's 10 kHz.
        double ErrorDb(Complex[] iq) => Meters.Db(Meters.MeanPower(
            [.. iq.Zip(clean, Complex.Subtract).Skip(20_000).Chunk(15).Select(run => run.Aggregate(Complex.Add))]));
        Assert.InRange(ErrorDb(hit) - ErrorDb(Cancel(new(hit))), 25, 100);
    }

    private static Complex[] Cancel(IqArray input)
    {
        var canceller = new ImpulseCanceller(RateHz, 10_500);
        var output = new IqArray(input.Length - input.Length % canceller.FrameLength);
        foreach (Range frame in Blocks.Cut(output.Length, [canceller.FrameLength]))
            canceller.Process(input.Span[frame]).CopyTo(output.Span[frame]);
        return output.ToComplex()[canceller.DelaySamples..];
    }
}
