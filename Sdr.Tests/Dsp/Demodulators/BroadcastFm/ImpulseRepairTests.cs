using System.Numerics;
using Sdr.Dsp.Demodulators.BroadcastFm;

namespace Sdr.Tests.Dsp.Demodulators.BroadcastFm;

public class ImpulseRepairTests
{
    private static readonly FmScene Scene = new(Frames.RateHz, 0, Seconds: 0.1, ToneHz: 2500);

    [Theory]
    [InlineData(1, 30, 0.05, 4096)]
    [InlineData(6, 10, 0.25, 1024)]
    [InlineData(12, 1e5, 0.7, 8192)]
    public void TheSignalIsCarriedAcrossSparksWhereverTheyFallInAFrame(int length, double size, double mostError, int frameLength)
    {
        Complex[] clean = Scene.ProgrammeStation(seed: 1), iq = [.. clean];
        var random = new Random(length);
        for (int start = 2048 - 100; start < iq.Length - 1000; start += 2048 + 7)
        {
            for (int n = start; n < start + length; n++)
                iq[n] += Complex.FromPolarCoordinates(size, Math.Tau * random.NextDouble());
        }

        Assert.InRange(Repair(iq, frameLength).Zip(clean, (got, sent) => (got - sent).Magnitude).Max(), 0, mostError);
    }

    [Theory]
    [InlineData(100, -100)]
    [InlineData(15, -100)]
    [InlineData(-20, -100)]
    [InlineData(60, -2)]
    public void NoiseAndEchoesPassBitForBit(double cnrDb, double echoDb) =>
        AssertUntouched(Scene.WithNoise(Signals.WithEcho(Scene.ToneStation(0), echoDb, 7, 1), cnrDb));

    [Fact]
    public void AStepInLevelIsNotAnImpulse() =>
        AssertUntouched([.. Scene.ToneStation(0).Select((x, n) => n % 20_000 < 19_700 ? x : 10 * x)]);

    private static void AssertUntouched(Complex[] iq)
    {
        Complex[] output = Repair(iq, Frames.Length);
        Assert.Equal(iq[..output.Length].Select(x => new Complex((float)x.Real, (float)x.Imaginary)), output);
    }

    private static Complex[] Repair(Complex[] iq, int frameLength)
    {
        var repair = new ImpulseRepair(Frames.RateHz, frameLength);
        return Frames.Through(iq, repair.DelaySamples, frame => repair.Process(frame, isEnabled: true), frameLength);
    }
}
