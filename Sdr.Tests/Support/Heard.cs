using System.Numerics;
using Sdr.Dsp;

namespace Sdr.Tests.Support;

/// <summary>What a tuner made of a signal: one channel of 48 kHz audio, and its status every 10 ms.</summary>
internal sealed record Heard(float[] Audio, TunerStatus[] Statuses)
{
    private const double AudioRateHz = 48_000;
    private const double StepSeconds = 0.01;

    /// <param name="iq">The samples.</param>
    /// <param name="rateHz">Their rate.</param>
    /// <param name="settings">The settings at the start.</param>
    /// <param name="settingsAt">The settings at each later time, if they change.</param>
    public static Heard From(Complex[] iq, double rateHz, TunerSettings settings, Func<double, TunerSettings>? settingsAt = null)
    {
        var samples = new IqArray(iq);
        var tuner = new Tuner(rateHz, settings, AudioRateHz, audioChannels: 1);
        int step = Signals.Count(StepSeconds, rateHz);
        var (audio, statuses, buffer) = (new List<float>(), new List<TunerStatus>(), new float[tuner.MaxOutput(step)]);
        foreach (Range block in Blocks.Cut(iq.Length, [step]))
        {
            tuner.Apply(settingsAt?.Invoke(block.Start.Value / rateHz) ?? settings);
            audio.AddRange(buffer.AsSpan(0, tuner.Process(samples.Span[block], buffer)));
            statuses.Add(tuner.Status);
        }
        audio.AddRange(buffer.AsSpan(0, tuner.Flush(buffer.AsSpan(0, tuner.MaxOutput(0)))));
        return new([.. audio], [.. statuses]);
    }

    /// <summary>Half a second near the end, when everything has settled.</summary>
    public float[] Settled => Audio[^Signals.Count(0.6, AudioRateHz)..^Signals.Count(0.1, AudioRateHz)];

    /// <summary>When the first and the last sample that are not exact silence come.</summary>
    public (double From, double To) SoundSeconds =>
        (Array.FindIndex(Audio, x => x != 0) / AudioRateHz, Array.FindLastIndex(Audio, x => x != 0) / AudioRateHz);

    public float[] Between(double fromSeconds, double toSeconds) =>
        Audio[Signals.Count(fromSeconds, AudioRateHz)..Signals.Count(toSeconds, AudioRateHz)];

    public TunerStatus StatusAt(double seconds) => Statuses[(int)(seconds / StepSeconds)];

    public double SinadDb(params double[] tonesHz) => Meters.SinadDb(Settled, tonesHz);

    public double LevelDb(double toneHz) => Meters.LevelDb(Settled, toneHz);
}
