namespace Sdr.Dsp.Rds;

/// <summary>One whole list of alternative frequencies (AF), each part in the order sent.</summary>
/// <param name="TransmitterHz">In method B, the transmitter whose list this is; null in method A.</param>
/// <param name="SameProgrammeHz">Where the same programme is.</param>
/// <param name="RegionalVariantsHz">Where it differs for part of the day.</param>
internal sealed record FrequencyList(double? TransmitterHz, double[] SameProgrammeHz, double[] RegionalVariantsHz)
{
    /// <summary>The code that says the next one is for long or medium wave.</summary>
    public const int LowBandFollows = 250;

    public static double? VhfHz(int code) => code is >= 1 and <= 204 ? 87_500_000 + 100_000 * code : null;

    public static double? LowBandHz(int code) =>
        code switch { >= 1 and <= 15 => 144_000 + 9000 * code, >= 16 and <= 135 => 531_000 + 9000 * (code - 16), _ => null };

    /// <summary>
    /// It is method B if every pair after the first frequency holds that frequency. An ascending pair then names the same
    /// programme, and a descending one a regional variant.
    /// </summary>
    public static FrequencyList From(double[] sentHz)
    {
        double[][] pairs = [.. sentHz.Skip(1).Chunk(2)];
        if (pairs.Length == 0 || !pairs.All(pair => pair.Length == 2 && pair.Contains(sentHz[0])))
            return new(null, sentHz, []);
        double[] Others(bool ascends) =>
            [.. pairs.Where(pair => pair[0] < pair[1] == ascends).SelectMany(pair => pair).Except([sentHz[0]])];
        return new(sentHz[0], Others(ascends: true), Others(ascends: false));
    }
}
