namespace Sdr.Dsp;

/// <summary>The frequencies that are heard, relative to the tuned one.</summary>
internal readonly record struct Passband(double LowHz, double HighHz)
{
    public double WidthHz => HighHz - LowHz;

    public static Passband Centered(double widthHz) => new(-widthHz / 2, widthHz / 2);
}
