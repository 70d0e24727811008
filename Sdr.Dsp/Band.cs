namespace Sdr.Dsp;

/// <summary>The span that complex samples cover.</summary>
internal readonly record struct Band(double CenterHz, double SampleRateHz)
{
    /// <summary>The share of the rate, each side of the centre, that a radio passes flat and free of aliases.</summary>
    public const double UsableShare = 0.45;

    /// <summary>A sample clock that is fast by p shrinks every distance from the centre by 1 + p.</summary>
    public double RateErrorPpm { get; init; }

    public double LowHz => CenterHz - SampleRateHz / 2;

    public double HighHz => CenterHz + SampleRateHz / 2;

    public bool Contains(double frequencyHz) => frequencyHz >= LowHz && frequencyHz <= HighHz;
}
