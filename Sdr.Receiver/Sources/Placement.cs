using Sdr.Dsp;
using Sdr.Hardware.Radios;

namespace Sdr.Receiver.Sources;

/// <summary>
/// Where a radio's centre goes: beside the station, so that neither its DC spike nor its filter's edge is in the channel.
/// </summary>
internal static class Placement
{
    private const double UsualOffsetHz = 300e3;

    /// <summary>Room for the spike's skirts, and for a sideband's channel, which lies to one side.</summary>
    private const double SpikeMarginHz = 3e3;

    /// <summary>How far each side of its centre a radio is flat and free of aliases.</summary>
    public static double UsableHz(IRadio radio) => Math.Min(Band.UsableShare * radio.SampleRateHz, radio.FilterWidthHz / 2);

    /// <summary>Whether a radio on this centre can stay where it is.</summary>
    public static bool Suits(IRadio radio, double centerHz, Tuning tuning)
    {
        double offsetHz = Math.Abs(tuning.FrequencyHz - centerHz);
        double leastHz = Math.Min(tuning.HalfWidthHz + SpikeMarginHz, OffsetHz(tuning, radio.SampleRateHz, UsableHz(radio)));
        return offsetHz >= leastHz - 1 && offsetHz <= RoomHz(tuning, UsableHz(radio)) + 1;
    }

    /// <summary>
    /// A centre for the station; null if the radio cannot reach it. The centre stays behind a listener who is moving up or down
    /// the band, so that the next steps do not meet it.
    /// </summary>
    public static double? CenterHz(IRadio radio, Tuning tuning, bool isMovingUp)
    {
        double stationHz = Math.Round(tuning.FrequencyHz);
        double offsetHz = OffsetHz(tuning, radio.SampleRateHz, UsableHz(radio)) * (isMovingUp ? -1 : 1);
        foreach (double centerHz in (double[])[stationHz + offsetHz, stationHz - offsetHz, stationHz])
        {
            if (stationHz >= 0 && radio.TuningRanges.Any(range => range.Contains(centerHz)))
                return centerHz;
        }
        return null;
    }

    /// <summary>
    /// A centre that holds all the stations, with the DC spike as far from any as can be; null if there is none.
    /// </summary>
    public static double? CenterHz(IRadio radio, IReadOnlyList<Tuning> stations)
    {
        const int Tries = 64;
        if (stations is [var only])
            return CenterHz(radio, only, isMovingUp: false);
        FrequencyRange extent = Extent(stations);
        double middleHz = (extent.LowHz + extent.HighHz) / 2;
        double slackHz = UsableHz(radio) - (extent.HighHz - middleHz);
        return Enumerable.Range(-Tries, 2 * Tries + 1).Select(k => (double?)Math.Round(middleHz + slackHz * k / Tries))
            .Where(centerHz => slackHz >= 0 && radio.TuningRanges.Any(range => range.Contains(centerHz!.Value)))
            .MaxBy(centerHz => stations.Min(station => Math.Abs(station.FrequencyHz - centerHz!.Value)));
    }

    /// <summary>From the lowest channel's lower edge to the highest one's upper edge.</summary>
    public static FrequencyRange Extent(IReadOnlyList<Tuning> stations) => new(
        stations.Min(station => station.FrequencyHz - station.HalfWidthHz),
        stations.Max(station => station.FrequencyHz + station.HalfWidthHz));

    /// <summary>
    /// Where a replay goes when its recording retunes. A station on the centre stays on it, and any other keeps its frequency
    /// while that is in the span. Otherwise it moves to the new centre, less the usual 300 kHz tuning offset.
    /// </summary>
    public static double FollowHz(Tuning tuning, double oldCenterHz, Band band, bool isNamed)
    {
        if (!isNamed && tuning.FrequencyHz == oldCenterHz)
            return band.CenterHz;
        if (tuning.LiesIn(band))
            return tuning.FrequencyHz;
        return band.CenterHz - OffsetHz(tuning, band.SampleRateHz, Band.UsableShare * band.SampleRateHz);
    }

    public static string OutOfReach(IRadio radio, double frequencyHz) =>
        OutOfReach(frequencyHz, $"the reach of the {radio.Name}", radio.TuningRanges);

    public static string OutOfReach(double frequencyHz, IEnumerable<Band> captured) =>
        OutOfReach(frequencyHz, "the capture", [.. captured.Select(band => new FrequencyRange(band.LowHz, band.HighHz))]);

    private static string OutOfReach(double frequencyHz, string what, IReadOnlyList<FrequencyRange> ranges)
    {
        const int MostShown = 4;
        IEnumerable<string> shown = ranges.Take(MostShown)
            .Select(range => $"{Quantity.FormatHertz(range.LowHz)} to {Quantity.FormatHertz(range.HighHz)}");
        string more = ranges.Count > MostShown ? " and more" : "";
        string refusal = $"{Quantity.FormatHertz(frequencyHz)} is outside {what}: {string.Join(", ", shown)}{more}.";
        foreach ((string unit, double scale) in ((string, double)[])[("M", 1e6), ("k", 1e3)])
        {
            if (frequencyHz != 0 && ranges.Any(range => range.Contains(frequencyHz * scale)))
                return $"{refusal} Did you mean {Quantity.FormatNumber(frequencyHz)}{unit}?";
        }
        return refusal;
    }

    private static double RoomHz(Tuning tuning, double usableHz) => Math.Max(0, usableHz - tuning.HalfWidthHz);

    private static double OffsetHz(Tuning tuning, double sampleRateHz, double usableHz) =>
        Math.Floor(Math.Min(Math.Min(UsualOffsetHz, sampleRateHz / 4), RoomHz(tuning, usableHz)) / 1e3) * 1e3;
}
