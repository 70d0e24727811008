using Sdr.Dsp;

namespace Sdr.Hardware.Radios;

/// <summary>Refuses frequencies and rates that a radio cannot take. Drivers accept many of them without a word.</summary>
internal static class RadioLimits
{
    public static void RequireTunable(this IRadio radio, double centerHz)
    {
        if (!radio.TuningRanges.Any(range => range.Contains(centerHz)))
        {
            throw new SdrException(
                $"The {radio.Name} cannot tune to {Mega(centerHz)} MHz. It covers {Describe(radio.TuningRanges)} MHz.");
        }
    }

    public static double RequireRate(string radioName, double rateHz, IReadOnlyList<FrequencyRange> rates) =>
        rates.Any(range => range.Contains(rateHz))
            ? rateHz
            : throw new SdrException(
                $"The {radioName} cannot sample at {Mega(rateHz)} MS/s. Give --rate one of these: {Describe(rates)} MS/s.");

    private static string Describe(IReadOnlyList<FrequencyRange> ranges) => string.Join(", ", ranges.Select(range =>
        range.LowHz == range.HighHz ? Mega(range.LowHz) : $"{Mega(range.LowHz)} to {Mega(range.HighHz)}"));

    private static string Mega(double hertz) => FormattableString.Invariant($"{hertz / 1e6:0.######}");
}
