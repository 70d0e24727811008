using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Stations;

/// <summary>One place to tune a radio, and the part of the range that is searched from there.</summary>
internal readonly record struct SweepStep(double CenterHz, double LowHz, double HighHz);

/// <summary>Divides a range into spans that a radio passes free of aliases.</summary>
internal static class Sweep
{
    private const double ChannelMarginHz = 100_000;

    /// <summary>Keeps the DC spike off every channel grid.</summary>
    private const double OffGridHz = 3700;

    public static List<SweepStep> Plan(IRadio radio, double fromHz, double toHz)
    {
        double usableHz = Placement.UsableHz(radio), reachHz = Math.Max(usableHz - ChannelMarginHz, usableHz / 2);
        List<SweepStep> steps = [];
        foreach (FrequencyRange range in radio.TuningRanges.OrderBy(range => range.LowHz))
        {
            double lowHz = Math.Max(steps.Count > 0 ? steps[^1].HighHz : fromHz, range.LowHz - reachHz);
            for (double endHz = Math.Min(toHz, range.HighHz + reachHz); lowHz < endHz; lowHz = steps[^1].HighHz)
            {
                double centerHz = Math.Clamp(Math.Round(lowHz + reachHz - OffGridHz), range.LowHz, range.HighHz);
                steps.Add(new(centerHz, lowHz, Math.Min(endHz, centerHz + reachHz)));
            }
        }
        return steps.Count > 0 ? steps : throw new SdrException(Placement.OutOfReach(radio, fromHz));
    }
}
