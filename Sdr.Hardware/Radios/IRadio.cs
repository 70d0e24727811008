using Sdr.Dsp;

namespace Sdr.Hardware.Radios;

/// <summary>A live source. It is never made to wait. Every member but <c>Read</c> returns at once, on any thread.</summary>
internal interface IRadio : ISampleSource
{
    /// <summary>The centres it can tune to, any converter's offset included.</summary>
    IReadOnlyList<FrequencyRange> TuningRanges { get; }

    RadioStatus Status { get; }

    /// <summary>How much faster than its stated rate it samples, where it cannot correct its own crystal.</summary>
    double RateErrorPpm => 0;

    /// <summary>Whether its samples may come in long bursts, which the sound's queue must make room for.</summary>
    bool SendsBursts => false;

    /// <summary>Asks for a new centre. Each later read says which centre its samples belong to.</summary>
    void Tune(double centerHz);

    /// <summary>Sets one stage, to its nearest step, and switches automatic gain off.</summary>
    void SetGain(string stage, double gainDb);

    void SetAutomaticGain(bool isOn);
}

/// <summary>One adjustable amplifier, with the gains it can take in rising order.</summary>
internal sealed record GainStage(string Name, double GainDb, IReadOnlyList<double> StepsDb);

/// <summary>A radio's state at one moment.</summary>
/// <param name="Gains">Its amplifiers.</param>
/// <param name="IsGainAutomatic">Null if it has no automatic gain.</param>
/// <param name="Fault">Why no samples are coming; null while they are.</param>
/// <param name="Overflows">How often the driver has dropped samples.</param>
internal sealed record RadioStatus(
    IReadOnlyList<GainStage> Gains, bool? IsGainAutomatic, string? Fault = null, long Overflows = 0);
