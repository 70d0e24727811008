using System.Numerics;
using Sdr.Dsp;

namespace Sdr.Tests.Dsp.Demodulators.BroadcastFm;

/// <summary>Makes synthetic FM stations at one rate, and listens to them at one offset with no option set.</summary>
internal sealed record FmScene(double RateHz, double OffsetHz, double Seconds, double ToneHz = 1000)
{
    /// <summary>A tone at 90 % on the left, and this share of it on the right.</summary>
    public Complex[] ToneStation(double rightShare, double deviationHz = 75_000, double pilotHz = 19_000)
    {
        double[] tone = Signals.Tone(Seconds, RateHz, ToneHz, 0.9);
        return Station(tone, Array.ConvertAll(tone, x => x * rightShare), deviationHz, pilotHz);
    }

    /// <summary>
    /// A short piece of stereo programme, played forwards and backwards in turn, and then perhaps a tone on the left.
    /// </summary>
    public Complex[] ProgrammeStation(int seed, double toneFromSeconds = double.PositiveInfinity)
    {
        double[] mid = Signals.Programme(0.4, RateHz, seed), side = Signals.Programme(0.4, RateHz, seed + 100);
        double At(double t, double sideShare, double toneAmplitude)
        {
            int n = (int)Math.Round(t * RateHz) % (2 * mid.Length);
            n = Math.Min(n, 2 * mid.Length - 1 - n);
            return t < toneFromSeconds ? 0.75 * mid[n] + sideShare * side[n] : toneAmplitude * Math.Sin(2 * Math.PI * ToneHz * t);
        }
        return Station(Signals.Real(Seconds, RateHz, t => At(t, 0.25, 0.9)), Signals.Real(Seconds, RateHz, t => At(t, -0.25, 0)));
    }

    public Complex[] Station(double[] left, double[] right, double deviationHz = 75_000, double pilotHz = 19_000) =>
        Signals.Fm(Signals.Multiplex(left, right, RateHz, pilotHz), deviationHz, RateHz);

    public Complex[] WithNoise(Complex[] iq, double cnrDb, int seed = 1) => Signals.WithNoise(iq, cnrDb, 200_000, RateHz, seed);

    public FmReception Hear(Complex[] iq, TunerSettings? settings = null)
    {
        var samples = new IqArray(Signals.Shift(iq, OffsetHz, RateHz));
        var tuner = new Tuner(RateHz, (settings ?? new(Mode.Wfm)) with { OffsetHz = OffsetHz }, audioChannels: 2);
        var audio = new float[tuner.MaxOutput(samples.Length)];
        var statuses = new List<TunerStatus>();
        int written = 0;
        foreach (Range block in Blocks.Cut(samples.Length, [(int)(RateHz / FmReception.StatusesPerSecond)]))
        {
            written += tuner.Process(samples.Span[block], audio.AsSpan(written));
            statuses.Add(tuner.Status);
        }
        float[] Channel(int first) => [.. Enumerable.Range(0, written / 2).Select(n => audio[2 * n + first])];
        return new(Channel(0), Channel(1), [.. statuses], ToneHz);
    }
}

/// <summary>What was heard. The figures are of the last half second.</summary>
internal sealed record FmReception(float[] Left, float[] Right, TunerStatus[] Statuses, double ToneHz)
{
    public const int StatusesPerSecond = 100;

    private static readonly Range Settled = ^24_000..;

    public double SinadDb => Meters.SinadDb(Left.AsSpan(Settled), [ToneHz]);

    public double LeftDb(double toneHz) => Meters.LevelDb(Left.AsSpan(Settled), toneHz);

    public double SeparationDb(double toneHz) => LeftDb(toneHz) - Meters.LevelDb(Right.AsSpan(Settled), toneHz);

    public TunerStatus At(double seconds) => Statuses[(int)(seconds * StatusesPerSecond)];

    public TunerStatus[] Between(double fromSeconds, double toSeconds) =>
        Statuses[(int)(fromSeconds * StatusesPerSecond)..(int)(toSeconds * StatusesPerSecond)];

    /// <summary>
    /// The largest sample of x[n] - 2 cos ω x[n - 1] + x[n - 2] on the left. That is zero for the tone at any steady level,
    /// and a click shows in it at full size.
    /// </summary>
    public double LargestClick(double fromSeconds, double toSeconds)
    {
        double twoCos = 2 * Math.Cos(2 * Math.PI * ToneHz / 48_000);
        return Enumerable.Range((int)(fromSeconds * 48_000), (int)((toSeconds - fromSeconds) * 48_000))
            .Max(n => Math.Abs(Left[n] - twoCos * Left[n - 1] + Left[n - 2]));
    }
}
