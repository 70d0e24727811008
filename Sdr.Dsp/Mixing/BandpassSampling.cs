namespace Sdr.Dsp.Mixing;

/// <summary>The real sample rates that put a band wholly inside one Nyquist zone.</summary>
/// <param name="Zone">Counted from 1, which is plain sampling.</param>
/// <param name="LowHz">The lowest such rate.</param>
/// <param name="HighHz">The highest; infinite for zone 1.</param>
internal readonly record struct RateRange(int Zone, double LowHz, double HighHz);

/// <summary>
/// Real sampling at a rate r folds zone n, from (n - 1) r / 2 to n r / 2, onto the first, and mirrors it when n is even.
/// So a band from L to H survives when 2 H / n ≤ r ≤ 2 L / (n - 1).
/// </summary>
internal static class BandpassSampling
{
    /// <summary>
    /// The room for the anti-alias filter's skirt that a recommended rate leaves each side, as a share of the bandwidth.
    /// </summary>
    private const double GuardShare = 0.2;

    /// <summary>A recommended rate still works with a clock this far out.</summary>
    private const double ClockTolerance = 100e-6;

    public static int ZoneOf(double frequencyHz, double rateHz) => (int)Math.Clamp(2 * frequencyHz / rateHz + 1, 1, int.MaxValue);

    public static bool Inverts(int zone) => zone % 2 == 0;

    public static double AliasHz(double frequencyHz, double rateHz) => Math.Abs(Math.IEEERemainder(frequencyHz, rateHz));

    public static double ZoneCenterHz(int zone, double rateHz) => (zone - 0.5) * rateHz / 2;

    /// <summary>The gap between the band and the nearer edge of its zone; negative when it straddles that edge.</summary>
    public static double GuardHz(double centerHz, double bandwidthHz, double rateHz) =>
        rateHz / 4 - Math.Abs(centerHz - ZoneCenterHz(ZoneOf(centerHz, rateHz), rateHz)) - bandwidthHz / 2;

    /// <summary>How many zones can hold the band.</summary>
    public static int ZoneCount(double centerHz, double bandwidthHz) =>
        (int)Math.Clamp(centerHz / bandwidthHz + 0.5 + 1e-9, 1, int.MaxValue);

    public static RateRange RatesFor(double centerHz, double bandwidthHz, int zone) => new(
        zone,
        (2 * centerHz + bandwidthHz) / zone,
        zone == 1 ? double.PositiveInfinity : (2 * centerHz - bandwidthHz) / (zone - 1));

    /// <summary>
    /// The lowest round rate that leaves guard bands, or with <paramref name="nearHz"/> the one closest to that rate.
    /// </summary>
    public static double Recommend(double centerHz, double bandwidthHz, double? nearHz = null)
    {
        double guardedHz = bandwidthHz * (1 + 2 * GuardShare) + 2 * ClockTolerance * centerHz;
        int lastZone = ZoneCount(centerHz, guardedHz);

        // The last zone's range may be a mere point, which holds no round number.
        if (lastZone > 1 && RatesFor(centerHz, guardedHz, lastZone) is var last && last.HighHz - last.LowHz < 1)
            lastZone--;
        RateRange range =
            RatesFor(centerHz, guardedHz, Math.Min(lastZone, nearHz is { } near ? ZoneOf(centerHz, near) : lastZone));
        double lowHz = Math.Clamp((nearHz ?? 0) / 1.1, range.LowHz, Math.Max(range.LowHz, range.HighHz / 1.2));
        return RoundestBetween(lowHz, Math.Min(range.HighHz, lowHz * 1.2));
    }

    /// <summary>The number of fewest significant digits in a range, as near to its middle as may be.</summary>
    private static double RoundestBetween(double low, double high)
    {
        for (double step = Math.Pow(10, Math.Floor(Math.Log10(high))); step >= 1; step /= 10)
        {
            double round = Math.Round((low + high) / 2 / step) * step;
            if (round >= low && round <= high)
                return round;
        }
        return (low + high) / 2;
    }
}
