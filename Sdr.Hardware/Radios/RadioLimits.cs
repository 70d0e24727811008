using Sdr.Dsp;

namespace Sdr.Hardware.Radios;

/// <summary>Refuses frequencies, rates and inputs that a radio cannot take. Drivers accept many of them without a word.</summary>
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

    /// <summary>The input's full name. Letter case does not matter, and <c>B</c> will do for <c>Antenna B</c>.</summary>
    public static string RequireAntenna(string radioName, string wanted, string[] antennas)
    {
        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        Predicate<string>[] tests =
        [
            name => name.Equals(wanted, AnyCase),
            name => name.EndsWith(" " + wanted, AnyCase),
            name => name.Contains(wanted, AnyCase),
        ];
        return tests.Select(test => Array.FindAll(antennas, test)).FirstOrDefault(found => found.Length > 0) is [var only]
            ? only
            : throw new SdrException(antennas.Length > 1
                ? $"'{wanted}' names no single input of the {radioName}. Give --antenna one of these: "
                    + string.Join(", ", antennas) + "."
                : $"The {radioName} has only one input. Leave --antenna out.");
    }

    public static TuningRefusal Refusal(string radioName, double centerHz) =>
        new(centerHz, $"The {radioName} refused to tune to {Mega(centerHz)} MHz. Its tuner may have a gap there.");

    private static string Describe(IReadOnlyList<FrequencyRange> ranges) => string.Join(", ", ranges.Select(range =>
        range.LowHz == range.HighHz ? Mega(range.LowHz) : $"{Mega(range.LowHz)} to {Mega(range.HighHz)}"));

    private static string Mega(double hertz) => FormattableString.Invariant($"{hertz / 1e6:0.######}");
}
