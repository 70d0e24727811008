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

    /// <summary>Whether it makes its samples only as they are read, so that it needs no thread and keeps no real time.</summary>
    bool WaitsForReader => false;

    /// <summary>How much of the span its analogue filter passes.</summary>
    double FilterWidthHz => SampleRateHz;

    /// <summary>What the user should know of the way it was set up, a sentence or two each.</summary>
    IReadOnlyList<string> Warnings => [];

    /// <summary>
    /// Asks for a new centre. Each later read says which centre its samples belong to. If the radio refuses, it goes back
    /// to the centre before and its status says so; if it refuses its first centre, reading throws.
    /// </summary>
    void Tune(double centerHz);

    /// <summary>Sets one stage, to its nearest step, and switches automatic gain off.</summary>
    void SetGain(string stage, double gainDb);

    void SetAutomaticGain(bool isOn);
}

/// <summary>One adjustable amplifier, with the gains it can take in rising order.</summary>
internal sealed record GainStage(string Name, double GainDb, IReadOnlyList<double> StepsDb)
{
    /// <summary>Whether a higher value means less gain.</summary>
    public bool IsReduction { get; init; }

    /// <summary>Whether automatic gain leaves it alone, so that it must be set even then.</summary>
    public bool IsAlwaysManual { get; init; }
}

/// <summary>A centre that the radio would not take, though it lies in its range. Each refusal is a new object.</summary>
internal sealed record TuningRefusal(double CenterHz, string Message);

/// <summary>A radio's state at one moment.</summary>
/// <param name="Gains">Its amplifiers.</param>
/// <param name="IsGainAutomatic">Null if it has no automatic gain.</param>
/// <param name="Fault">Why no samples are coming; null while they are.</param>
/// <param name="Overflows">How often the driver has dropped samples.</param>
/// <param name="Refusal">The latest centre that it refused.</param>
internal sealed record RadioStatus(
    IReadOnlyList<GainStage> Gains, bool? IsGainAutomatic, string? Fault = null, long Overflows = 0,
    TuningRefusal? Refusal = null);
