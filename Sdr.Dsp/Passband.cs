namespace Sdr.Dsp;

/// <summary>The frequencies that are heard, relative to the tuned one.</summary>
internal readonly record struct Passband(double LowHz, double HighHz)
{
    public double WidthHz => HighHz - LowHz;

    public static Passband Centered(double widthHz) => new(-widthHz / 2, widthHz / 2);

    public Passband ShiftedBy(double shiftHz) => new(LowHz + shiftHz, HighHz + shiftHz);

    /// <summary>The part that lies between two frequencies.</summary>
    public Passband Within(double lowHz, double highHz) =>
        new(Math.Clamp(LowHz, lowHz, highHz), Math.Clamp(HighHz, lowHz, highHz));
}
