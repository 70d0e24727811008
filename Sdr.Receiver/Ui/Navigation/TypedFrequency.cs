using Sdr.Receiver.Commands;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Settings;

namespace Sdr.Receiver.Ui.Navigation;

/// <summary>Reads a frequency typed on the screen, where people leave the unit out: <c>100.3</c>, <c>1008</c>.</summary>
internal static class TypedFrequency
{
    private const double HighestMegahertz = 2000;
    private const double HighestKilohertz = 100_000;

    /// <summary>Below this, channels are whole kilohertz, so 868.3 is not one of them.</summary>
    private const double TopOfMediumWaveHz = 1.75e6;

    /// <summary>
    /// A bare number takes the unit that puts it in the captured span, or failing that in a named band, or failing that
    /// the unit that its size suggests. Throws <see cref="UsageException"/> if it cannot be read or could mean two things.
    /// </summary>
    public static double Parse(string text, Band captured, BandPlan plan)
    {
        text = text.Trim();
        if (text.Length == 0 || !(char.IsAsciiDigit(text[^1]) || text[^1] is '.' or ','))
            return Airband.CarrierOf(Quantity.ParseFrequency(text));

        double number = Quantity.ParseTone(text);
        double[] readings = [Math.Round(number * 1e6), Math.Round(number * 1e3), number];
        double[] fitting = Array.FindAll(readings, hertz => Math.Abs(hertz) >= 1e3 && hertz >= captured.LowHz && hertz <= captured.HighHz);
        if (fitting.Length == 0)
            fitting = Array.FindAll(readings, hertz => plan.BandAt(hertz) is not null && (hertz > TopOfMediumWaveHz || hertz % 1e3 == 0));
        if (fitting.Length > 1)
            throw new UsageException($"Write {Quantity.FormatArgument(fitting[0])} or {Quantity.FormatArgument(fitting[1])}.");
        return Airband.CarrierOf(
            fitting.Length == 1 ? fitting[0] : readings[Math.Abs(number) < HighestMegahertz ? 0 : Math.Abs(number) < HighestKilohertz ? 1 : 2]);
    }

    /// <summary>Reads two frequencies, as in <c>144-146</c> or <c>446M to 446.2M</c>.</summary>
    public static (double LowHz, double HighHz) ParseRange(string text, Band captured, BandPlan plan)
    {
        string[] ends = text.Split(["-", "–", "to", ".."], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (ends.Length != 2)
            throw new UsageException("Write both ends, such as 144M-146M.");
        (double first, double second) = (Parse(ends[0], captured, plan), Parse(ends[1], captured, plan));
        return (Math.Min(first, second), Math.Max(first, second));
    }
}
