using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Demodulators;
using Sdr.Dsp.Demodulators.BroadcastFm;

namespace Sdr.Tests.Dsp.Demodulators.BroadcastFm;

/// <summary>The stages alone, on signals short enough to run at every vector width.</summary>
public class StageTests
{
    private const double RateHz = 600_000;
    private const int FrameLength = 4096;

    private static readonly FmScene Scene = new(RateHz, 0, Seconds: 0.2);

    [Theory]
    [InlineData(30)]
    [InlineData(6)]
    public void TheEnvelopeGivesTheCarrierToNoiseRatio(double cnrDb)
    {
        var samples = new IqArray(Signals.WithNoise(Scene.ToneStation(1), cnrDb, 1, 1, seed: 1));
        Envelope envelope = Envelope.Of(samples.Span);

        Assert.Equal(1 + Math.Pow(10, -cnrDb / 10), envelope.Power, 0.01);
        Assert.Equal(cnrDb, Meters.Db(Envelope.CarrierToNoiseAt(envelope.Ripple)), 0.2);
    }

    [Fact]
    public void ThePilotLoopRegeneratesTheSubcarrier()
    {
        const double MultiplexRateHz = 150_000;
        static double Pilot(double t) => 2 * Math.PI * 19_003 * t + 2;
        float[] multiplex = [.. Signals.Real(0.4, MultiplexRateHz, t => 0.08 * Math.Sin(Pilot(t)) + 0.9 * Math.Sin(90_000 * t))
            .Select(x => (float)x)];
        var loop = new PilotLoop(MultiplexRateHz);
        var subcarrier = new IqArray(multiplex.Length);
        foreach (Range frame in Blocks.Cut(multiplex.Length, [1000]))
            loop.Process(multiplex.AsSpan(frame), subcarrier.Span[frame]);

        Assert.True(loop.IsLocked);
        for (int n = multiplex.Length / 2; n < multiplex.Length; n++)
            Assert.InRange((subcarrier[n] - Complex.FromPolarCoordinates(2, 2 * Pilot(n / MultiplexRateHz))).Magnitude, 0, 1e-3);
    }

    [Fact]
    public void ASlipOfThePhaseIsTakenBack()
    {
        // The carrier is pulled once round the far side of the origin.
        const int Middle = 2000;
        Complex Pull(int n) =>
            Math.Abs(n - Middle) > 4 ? 1 : 0.45 - 0.55 * Complex.FromPolarCoordinates(1, Math.PI * (n - Middle) / 4);
        Complex[] iq = [.. Enumerable.Range(0, FrameLength).Select(n => Pull(n) * Complex.FromPolarCoordinates(1, 0.3 * n))];
        float[] steps = [0.3f, .. iq.Zip(iq.Skip(1), (a, b) => (float)(b / a).Phase)];
        Assert.Equal(0.3 * FrameLength + 2 * Math.PI, steps.Sum(), 0.01);

        new SlipRemover(RateHz).Process(new IqArray(iq).Span, new(1, Ripple: 0.1), steps, perRadian: 1);

        Assert.Equal(0.3 * FrameLength, steps.Sum(), 0.01);
    }

    [Fact]
    public void TheWholeChainGivesTheSameBitsInAnyBlockSizes()
    {
        Complex[] iq = Scene.WithNoise(Signals.WithEcho(Scene.ProgrammeStation(seed: 3), -6, 9, 2), 25);
        for (int n = 5000; n < iq.Length; n += 9001)
            iq[n] += 20;
        var samples = new IqArray(iq);
        float[]? first = null;
        Blocks.InAnySizes(samples.Length, blocks =>
        {
            var tuner = new Tuner(RateHz, new(Mode.Wfm, 1000));
            var audio = new float[tuner.MaxOutput(samples.Length)];
            int written = 0;
            foreach (Range block in blocks)
                written += tuner.Process(samples.Span[block], audio.AsSpan(written));
            written += tuner.Flush(audio.AsSpan(written));

            Assert.Equal(2 * 48_000 * Scene.Seconds, written);
            Assert.True(tuner.Status is { MultipathDb: not null, StereoWidth: > 0.5 });
            Assert.Equal(first ??= audio, audio);
        }, draws: 2);
    }
}
