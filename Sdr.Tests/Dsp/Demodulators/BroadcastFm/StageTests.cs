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
        Envelope envelope = Envelope.Of(samples.Span, new());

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
    public void TheFitFindsTheInverseOfAnEcho()
    {
        TapLayout layout = TapLayout.For(RateHz);
        var samples = new IqArray(Signals.WithEcho(Scene.ProgrammeStation(seed: 1), -10, 5 * layout.Spacing, 1));
        var fit = new ConstantModulusFit(layout);
        double ripple = 1;
        foreach (Range frame in Blocks.Cut(samples.Length, [FrameLength]).SkipLast(1))
            ripple = fit.Learn(samples.Span[frame], 1);

        // The inverse of 1 + a z^-d is 1 - a z^-d + a² z^-2d ..., whose later taps hold |a|² / (1 - |a|²).
        Assert.InRange(ripple, 0, 1e-5);
        Assert.Equal(Meters.Db(0.1 / 0.9), Meters.Db(fit.EchoPower), 1.5);
    }

    [Fact]
    public void TheChooserShutsOutACarrierAndOtherwiseStaysOpen()
    {
        double? Choose(Complex[] iq)
        {
            var filter = new IfFilter(RateHz, bandwidthHz: null);
            var samples = new IqArray(iq);
            foreach (Range frame in Blocks.Cut(samples.Length, [FrameLength]).SkipLast(1))
                filter.Process(samples.Span[frame], 0, 0);
            return filter.ForcedHalfWidthHz;
        }

        Complex[] station = Scene.ToneStation(1);
        Assert.Null(Choose(station));
        Assert.Equal(130_000, Choose(Signals.Add(station, Signals.Carrier(Scene.Seconds, RateHz, 155_000), 30)));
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
        var samples = new IqArray(Scene.WithNoise(Signals.WithEcho(Scene.ToneStation(0), -6, 9, 2), 25));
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
            Assert.NotNull(tuner.Status.MultipathDb);
            Assert.Equal(first ??= audio, audio);
        }, draws: 2);
    }
}
