using Sdr.Receiver.Session;

namespace Sdr.Receiver.Ui;

/// <summary>Pause, skip and record, which work alike on a recording and on live radio's rewind buffer.</summary>
internal sealed class Transport(IReceiver receiver, Toasts toasts)
{
    public const int ShortSkipSeconds = 5;
    public const int LongSkipSeconds = 30;

    private ReceiverSnapshot Now => receiver.Snapshot;

    /// <summary>At the end of a recording, it plays it again.</summary>
    public void TogglePause()
    {
        if (Now is { HasEnded: true, Timeline.IsPaused: false })
            Seek(0);
        else
            Send(new ReceiverCommand.SetPaused(!Now.Timeline.IsPaused));
    }

    public void Skip(int direction) => Send(new ReceiverCommand.Skip(direction * ShortSkipSeconds));

    public void SkipFar(int direction) => Send(new ReceiverCommand.Skip(direction * LongSkipSeconds));

    /// <summary>Goes to a share of the way through, from 0 to 1.</summary>
    public void Seek(double share)
    {
        Timeline timeline = Now.Timeline;
        Send(share >= 1 && Now.Radio is not null
            ? new ReceiverCommand.ReturnToLive()
            : new ReceiverCommand.Skip(share * (timeline.LengthSeconds ?? 0) - timeline.PositionSeconds));
    }

    public void GoLiveOrLoop() =>
        Send(Now.Radio is not null
            ? new ReceiverCommand.ReturnToLive() : new ReceiverCommand.SetLooping(!Now.Timeline.IsLooping));

    /// <summary>I/Q fills a disk quickly, so a start says how quickly.</summary>
    public void ToggleIqRecording()
    {
        bool starts = Now.IqRecording is null;
        if (toasts.Check(receiver.Send(new ReceiverCommand.RecordIq(starts))) && starts)
            toasts.Echo($"Recording I/Q, at {Quantity.FormatBytes((long)(60 * Now.IqBytesPerSecond))} a minute · r stops");
    }

    public void ToggleAudioRecording() => Send(new ReceiverCommand.RecordAudio(Now.AudioRecording is null));

    public void SaveRewind() => Send(new ReceiverCommand.SaveRewind());

    private void Send(ReceiverCommand command) => toasts.Check(receiver.Send(command));
}
