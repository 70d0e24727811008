using Sdr.Dsp;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Session;

/// <summary>Tunes as a listener expects: entering a band selects its mode and its step.</summary>
internal static class BandTuning
{
    /// <returns>Null, or why the frequency cannot be heard.</returns>
    public static string? TuneByPlan(this IReceiver receiver, BandPlan plan, double frequencyHz)
    {
        // Stepping off a band's edge keeps the mode; a jump to somewhere unnamed does not.
        ReceiverSnapshot now = receiver.Snapshot;
        bool isElsewhere = plan.BandAt(frequencyHz) is { } band
            ? band != plan.BandAt(now.FrequencyHz) : Math.Abs(frequencyHz - now.FrequencyHz) > now.Band.SampleRateHz;
        return receiver.Send(new ReceiverCommand.Tune(frequencyHz, isElsewhere ? plan.ModeAt(frequencyHz) : null));
    }

    /// <returns>Null, or why the station cannot be heard.</returns>
    public static string? TuneTo(this IReceiver receiver, KnownStation station) => receiver.Send(
        station.Bookmark is { } bookmark
            ? new ReceiverCommand.TuneToBookmark(bookmark) : new ReceiverCommand.Tune(station.FrequencyHz, station.Mode));

    /// <summary>The band's step, unless that is far too coarse or too fine for the mode in use.</summary>
    public static double UsualStepHz(this BandPlan plan, double frequencyHz, Mode mode)
    {
        double bandStepHz = plan.StepAt(frequencyHz), widthHz = mode.DefaultBandwidthHz;
        return plan.BandAt(frequencyHz)?.Mode == mode || (bandStepHz >= widthHz / 10 && bandStepHz <= widthHz * 3)
            ? bandStepHz
            : BandPlan.StepsHz.Last(stepHz => stepHz < widthHz * (widthHz > 5e3 ? 0.6 : 0.3));
    }
}
