using Sdr.Dsp.Correction;
using Sdr.Dsp.Rates;
using Sdr.Dsp.Rds;

namespace Sdr.Dsp.Demodulators;

/// <summary>What a demodulator is built from.</summary>
/// <param name="SampleRateHz">The channel's rate.</param>
/// <param name="Settings">The tuner's settings.</param>
/// <param name="OnRdsGroup">Where decoded groups go.</param>
internal sealed record DemodulatorSetup(double SampleRateHz, TunerSettings Settings, Action<RdsGroup, RdsStation?> OnRdsGroup)
{
    /// <summary>Where the source's samples lie, relative to the tuned frequency.</summary>
    public Passband Source { get; init; } = Passband.Centered(SampleRateHz);

    /// <summary>
    /// The caller keeps it tuned. It must run after the channel filter, or a strong adjacent channel makes the
    /// station look like a spike.
    /// </summary>
    public SpikeCanceller? Spike { get; init; }

    /// <summary>
    /// As much of a channel as the source fills evenly. Its anti-alias filter rolls off at its edges, which must not be taken for
    /// the noise floor.
    /// </summary>
    public Passband FlatSpanWithin(double halfWidthHz)
    {
        double edgeHz = Math.Min(Source.WidthHz / 10, halfWidthHz);
        Passband held = SpanWithin(halfWidthHz);
        return new(Math.Max(held.LowHz, Source.LowHz + edgeHz), Math.Min(held.HighHz, Source.HighHz - edgeHz));
    }

    /// <summary>As much of a channel as the source holds, and the down-converter passes at the source's own rate.</summary>
    public Passband SpanWithin(double halfWidthHz)
    {
        halfWidthHz = Math.Min(halfWidthHz, Resampler.WidestPassShare * Source.WidthHz);
        return new(Math.Max(-halfWidthHz, Source.LowHz), Math.Min(halfWidthHz, Source.HighHz));
    }
}
