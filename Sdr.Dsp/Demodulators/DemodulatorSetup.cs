using Sdr.Dsp.Correction;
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
}
