using Sdr.Receiver.Outputs;
using Sdr.Receiver.Session;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Ui.Navigation;

/// <summary>The keys for a watch list, and the line that says what it is doing.</summary>
internal sealed class WatchControl(IReceiver receiver, BookmarkStore bookmarks, Toasts toasts)
{
    private const int MostNamed = 3;

    public bool IsRunning => receiver.Snapshot.Watch is not null;

    public static string? Describe(WatchStatus? watch) => watch switch
    {
        null => null,
        { Replaying: { } call } => $"Replaying {Label(call.FrequencyHz, call.Name)} · P goes further back · n stops",
        { IsHeld: true, IsTunedLockedOut: true } => "Holding a channel that is locked out · L lets it in · H resumes",
        { IsHeld: true } => $"Holding · H resumes{Activity(watch.Active)}",
        { Active.Count: 0, ChannelCount: 1 } => "Watching one channel · P replays · j lists calls",
        { Active.Count: 0 } => $"Watching {watch.ChannelCount} channels · P replays · j lists calls",
        _ => $"H holds · n skips · L locks out{Activity(watch.Active)}",
    };

    /// <summary>The frequency as people say it, and the name if there is one.</summary>
    public static string Label(double frequencyHz, string? name) => $"{KnownStation.Shorten(frequencyHz)} {name}".TrimEnd();

    public void ToggleHold() => Send(new ReceiverCommand.Hold(receiver.Snapshot.Watch?.IsHeld != true));

    public void Skip() => Send(new ReceiverCommand.SkipCall());

    /// <summary>Holds a channel, in its own mode and with its own tone.</summary>
    public void Hold(WatchEntry entry)
    {
        if (Send(new ReceiverCommand.Tune(entry.Tuning.FrequencyHz, entry.Tuning.Settings.Mode)))
            Send(new ReceiverCommand.Adjust(_ => entry.Tuning.Settings));
    }

    /// <summary>A bookmark stays locked out in later runs too.</summary>
    public void ToggleLockOut(Bookmark? tuned)
    {
        ReceiverSnapshot now = receiver.Snapshot;
        bool isOn = now.Watch?.IsTunedLockedOut != true;
        if (Send(new ReceiverCommand.LockOut(now.FrequencyHz, isOn))
            && (tuned is null || toasts.Check(bookmarks.Replace(tuned, tuned with { IsLockedOut = isOn }))))
            toasts.Echo($"{Label(now.FrequencyHz, now.Watch?.Tuned?.Name)} is {(isOn ? "locked out" : "watched again")}.");
    }

    /// <summary>Replays the latest call, or during a replay the one before that.</summary>
    public void ReplayEarlier()
    {
        WatchStatus? watch = receiver.Snapshot.Watch;
        IEnumerable<Call> calls = watch?.Recent.Select(recent => recent.Call) ?? [];
        if (watch?.Replaying is { } playing)
            calls = calls.SkipWhile(call => call.Id != playing.Id).Skip(1);
        if (calls.FirstOrDefault() is { } earlier)
            Replay(earlier);
        else
            toasts.Echo(watch is null ? "No list is being watched. Start with --watch." : "There is no earlier call.");
    }

    public void Replay(Call call) => Send(new ReceiverCommand.Replay(call.Id));

    private static string Activity(IReadOnlyList<WatchEntry> active) => active.Count == 0 ? ""
        : " · active: " + string.Join(", ", active.Take(MostNamed).Select(entry => Label(entry.Tuning.FrequencyHz, entry.Name)))
            + (active.Count > MostNamed ? $" +{active.Count - MostNamed}" : "");

    private bool Send(ReceiverCommand command) => toasts.Check(receiver.Send(command));
}
