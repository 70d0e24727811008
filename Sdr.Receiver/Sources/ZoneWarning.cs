using Sdr.Dsp;
using Sdr.Dsp.Mixing;

namespace Sdr.Receiver.Sources;

/// <summary>Warns of a channel that real sampling has folded onto itself.</summary>
internal static class ZoneWarning
{
    /// <summary>Null when the channel lies clear inside one Nyquist zone.</summary>
    public static string? For(double realRateHz, double frequencyHz, TunerSettings settings)
    {
        Passband passband = settings.NominalPassband;
        double centerHz = frequencyHz + (passband.LowHz + passband.HighHz) / 2;
        double guardHz = BandpassSampling.GuardHz(centerHz, passband.WidthHz, realRateHz);
        double edgeHz = Math.Round(2 * centerHz / realRateHz) * realRateHz / 2;
        double filterEdgeHz = AnalyticConverter.EdgeHz(realRateHz);
        if (guardHz >= filterEdgeHz || (edgeHz <= 0 && guardHz >= 0))
            return null;

        string channel = $"The channel at {Quantity.FormatHertz(frequencyHz)}";
        if (edgeHz <= 0)
            return $"{channel} reaches below 0 Hz. For real samples --freq is the true frequency, not an offset.";
        double workingHz = BandpassSampling.Recommend(centerHz, passband.WidthHz + 4 * filterEdgeHz, realRateHz);
        string how = guardHz < 0 ? "straddles" : "all but touches";
        return $"{channel} {how} the edge of a Nyquist zone at {Quantity.FormatHertz(edgeHz)}, so it is heard with its own "
            + $"mirror image. Sample at {Quantity.FormatRate(workingHz)} instead; 'sdr plan' lists other rates.";
    }
}
