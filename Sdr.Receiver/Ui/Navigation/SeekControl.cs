using Sdr.Receiver.Session;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Ui.Navigation;

/// <summary>The keys that seek broadcasts, and the line that says so.</summary>
internal sealed class SeekControl(IReceiver receiver, TuningKnob knob, Toasts toasts)
{
    public bool IsRunning => receiver.Snapshot.Seek is not null;

    public bool CanSurvey => receiver.Snapshot is { Timeline.IsLive: true, Band: var span } && Seek.IsNeeded(knob.Band, span);

    public string? Status => receiver.Snapshot.Seek is not { } seek ? null
        : $"{(seek.IsSurvey ? "Searching all of" : "Seeking in")} {seek.Band.Name} · Esc stops";

    public void Next(int direction)
    {
        if (receiver.Send(new ReceiverCommand.SeekStation(direction)) is { } nothingFound)
            toasts.Echo(nothingFound);
    }

    public void Survey() => toasts.Check(receiver.Send(new ReceiverCommand.SurveyBand()));

    public void Stop() => receiver.Send(new ReceiverCommand.StopSeeking());
}
