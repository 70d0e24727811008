using System.Globalization;

namespace Sdr.Receiver.Bands;

/// <summary>
/// Each 25 kHz of the airband holds three 8.33 kHz channels. Their names end 5, 10 and 15 kHz above the block,
/// while their carriers lie 0, 8.33 and 16.67 kHz above it.
/// </summary>
internal static class Airband
{
    public const double LowHz = 118e6;
    public const double HighHz = 137e6 - NarrowStepHz;
    public const double WideStepHz = 25e3;
    public const double NarrowStepHz = WideStepHz / 3;

    private const double NameStepHz = 5e3;

    /// <summary>The carrier of a channel given by name, as 118.035 means 118.033333 MHz. Any other frequency is kept.</summary>
    public static double CarrierOf(double typedHz)
    {
        double wholeHz = Math.Round(typedHz), aboveBlockHz = wholeHz % WideStepHz;
        bool isName = Holds(typedHz) && aboveBlockHz is NameStepHz or 2 * NameStepHz or 3 * NameStepHz;
        return isName ? Math.Round(wholeHz - aboveBlockHz + (aboveBlockHz / NameStepHz - 1) * NarrowStepHz) : typedHz;
    }

    /// <summary>The 8.33 kHz name of a carrier, such as <c>118.035</c>; null off the grid or outside the band.</summary>
    public static string? NameOf(double carrierHz)
    {
        const double ToleranceHz = 50;
        double channel = Math.Round(carrierHz / NarrowStepHz);
        if (!Holds(carrierHz) || Math.Abs(carrierHz - channel * NarrowStepHz) > ToleranceHz)
            return null;
        double nameHz = Math.Floor(channel / 3) * WideStepHz + (channel % 3 + 1) * NameStepHz;
        return (nameHz / 1e6).ToString("F3", CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Whether this is a 25 kHz channel, civil or military, on which ground stations may offset their carriers.
    /// </summary>
    public static bool AllowsOffsetCarriers(double frequencyHz)
    {
        const double ToleranceHz = 1500;
        return Math.Abs(Math.IEEERemainder(frequencyHz, WideStepHz)) < ToleranceHz
            && (Holds(frequencyHz + ToleranceHz) || frequencyHz + ToleranceHz is >= 225e6 and < 400e6);
    }

    /// <summary>Whether aircraft use this frequency, to speak or to navigate: the civil band or the military one.</summary>
    public static bool IsAeronautical(double frequencyHz) => frequencyHz is >= 108e6 and <= 137e6 or >= 225e6 and <= 400e6;

    private static bool Holds(double frequencyHz) => frequencyHz is >= LowHz and < 137e6;
}
