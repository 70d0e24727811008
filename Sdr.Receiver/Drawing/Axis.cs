using System.Globalization;

namespace Sdr.Receiver.Drawing;

/// <summary>Round values along a run of pixels, and their labels.</summary>
internal sealed record Axis(string Unit, IReadOnlyList<(int Pixel, string Label)> Ticks)
{
    private static readonly double[] ClockSteps = [10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200,
        86_400];

    public static Axis Linear(double low, double high, int pixels, int leastSpacing, string unit)
    {
        double step = TickStep.AtLeast((high - low) * leastSpacing / pixels);
        string format = "F" + (int)Math.Clamp(-Math.Floor(Math.Log10(step) + 1e-9), 0, 12);
        return new(unit, TicksOf(low, high, pixels, step, value => value.ToString(format, CultureInfo.InvariantCulture)));
    }

    public static Axis Frequency(double lowHz, double highHz, int pixels, int leastSpacing)
    {
        (double unitHz, string unit) = Math.Max(-lowHz, highHz) switch
        {
            >= 2e6 => (1e6, "MHz"),
            >= 2e3 => (1e3, "kHz"),
            _ =>
            (1, "Hz")
        };
        return Linear(lowHz / unitHz, highHz / unitHz, pixels, leastSpacing, unit);
    }

    public static Axis Time(double startSeconds, double endSeconds, int pixels, int leastSpacing)
    {
        double least = (endSeconds - startSeconds) * leastSpacing / pixels;
        return least > 5 && least <= ClockSteps[^1]
            ? new(endSeconds < 3600 ? "m:ss" : "h:mm:ss",
                TicksOf(startSeconds, endSeconds, pixels, ClockSteps.First(step => step >= least), Quantity.FormatTime))
            : Linear(startSeconds, endSeconds, pixels, leastSpacing, "s");
    }

    private static List<(int, string)> TicksOf(double low, double high, int pixels, double step, Func<double, string> label)
    {
        var ticks = new List<(int, string)>();
        for (long count = (long)Math.Ceiling(low / step - 1e-6); count <= high / step + 1e-6 && ticks.Count < pixels; count++)
            ticks.Add(
                (Math.Clamp((int)((count * step - low) / (high - low) * pixels + 1e-6), 0, pixels - 1), label(count * step)));
        return ticks;
    }
}
