using Sdr.Receiver.Session;

namespace Sdr.Receiver.Commands.Reporting;

/// <summary>
/// What <c>listen</c> shows without its screen: a live line on a terminal, and in a log a line for each change.
/// </summary>
internal static class HeadlessStatus
{
    private const int RefreshMilliseconds = 250;
    private const double LoggedWidthStep = 0.25;

    public static void Show(IReceiver receiver, CancellationToken stop)
    {
        string? logged = null, speakerFault = null;
        double loggedWidth = 0;
        do
        {
            ReceiverSnapshot now = receiver.Snapshot;
            if (now.Speaker.Fault is { } fault && fault != speakerFault)
                Messages.Warning(fault);
            else if (now.Speaker.Fault != speakerFault)
                Messages.Note($"Sound is playing on {now.Speaker.Device}.");
            speakerFault = now.Speaker.Fault;

            // A log would be flooded if it followed every small change.
            double width = now.IsMeasured ? now.Signal.StereoWidth : 0;
            loggedWidth = width == 0 || loggedWidth == 0 || Math.Abs(width - loggedWidth) > LoggedWidthStep ? width : loggedWidth;
            if (Messages.HasTerminal)
                Messages.Status(Join(Station(now, width), Readings(now), RadioText(now)));
            else if (Join(Station(now, loggedWidth), RadioText(now), $"({now.SourceName})") is var line && line != logged)
                Messages.Note(PlainText.From(logged = line));
        }
        while (!stop.WaitHandle.WaitOne(RefreshMilliseconds));
        Messages.Status("");
    }

    /// <summary>What is being heard, in words that change seldom.</summary>
    public static string Station(ReceiverSnapshot now, double stereoWidth) => Join(
        Quantity.FormatFrequency(now.FrequencyHz),
        now.Settings.Mode.Name,
        now.Watch?.Tuned?.Name,
        stereoWidth > 0 ? StereoLabel.For(stereoWidth) : null,
        now.IsMeasured ? now.Signal.Rds?.Name?.Trim() : null,
        now.IsMeasured ? RemovalLabel.For(now.Signal.Removed) : null);

    private static string Readings(ReceiverSnapshot now) => Join(
        now.IsMeasured ? FormattableString.Invariant($"{now.Signal.LevelDbfs:0} dBFS") : null,
        now.Signal.IsSquelched ? "squelched" : null,
        now.Radio is null ? Quantity.FormatTime(now.Timeline.PositionSeconds) : null,
        now.IsOverloaded ? "overload" : null,
        now.LostSamples > 0 ? $"{now.LostSamples} samples lost" : null,
        (now.IqRecording ?? now.AudioRecording) is { } recording ? $"recording {Quantity.FormatBytes(recording.Bytes)}" : null);

    private static string? RadioText(ReceiverSnapshot now) => now.IsMeasured ? now.Signal.Rds?.RadioText : null;

    private static string Join(params string?[] parts) => string.Join("  ", parts.Where(part => !string.IsNullOrEmpty(part)));
}
