using Sdr.Dsp;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Session;
using Sdr.Receiver.Sources;
using static Sdr.Receiver.Session.ReceiverCommand;

namespace Sdr.Tests.Receiver.Session;

public sealed class ReplayTests : IDisposable
{
    private const double CenterHz = ToneCapture.CenterHz;
    private const double StationHz = CenterHz + ToneCapture.OffsetHz;

    private readonly TempFolder _folder = new();
    private readonly CapturingSpeaker _speaker = new();
    private readonly LateClock _clock = new();
    private Recording? _recording;
    private ReceiverSession? _receiver;

    [Fact]
    public void ItFollowsTheSegmentsAndThenEnds()
    {
        ReceiverSession receiver = Start((CenterHz, 700), (433e6, 1100));
        AssertTone(700, Play(0.8));
        AssertTone(1100, Play(1));
        Assert.Equal((433e6, 433e6 + ToneCapture.OffsetHz), (receiver.Snapshot.Band.CenterHz, receiver.Snapshot.FrequencyHz));
        Assert.False(receiver.Snapshot.HasEnded);

        Play(0.4);
        Assert.True(receiver.Snapshot.HasEnded && receiver.Ended.IsCancellationRequested);
        Assert.Equal((2, 2), (receiver.Snapshot.Timeline.PositionSeconds, receiver.Snapshot.Timeline.LengthSeconds));
    }

    [Fact]
    public void ItGoesToEachStationThatTheRecordingNames()
    {
        _recording = Specimens.OpenFile(ToneCapture.WriteTwoStations(_folder, 700));
        var first = new Tuning(ToneCapture.EmptyHz, new TunerSettings(Mode.Am));
        var options = new ReceiverOptions(first, Region.Europe) { Clock = _clock, IsFrequencyChosen = false };
        _receiver = new(_recording, _speaker, NoOutputs(), options);
        Play(0.9);
        Assert.Equal(ToneCapture.EmptyHz, _receiver.Snapshot.FrequencyHz);
        AssertTone(700, Play(1));
        Assert.Equal((StationHz, Mode.Nfm), (_receiver.Snapshot.FrequencyHz, _receiver.Snapshot.Settings.Mode));
    }

    [Fact]
    public void ItPausesSeeksAndLoops()
    {
        ReceiverSession receiver = Start((CenterHz, 700), (CenterHz, 1100));
        Assert.Null(receiver.Send(new SetPaused(true)));
        Assert.All(Play(0.2), sample => Assert.Equal(0, sample));

        Assert.Null(receiver.Send(new Skip(1.2)));
        Assert.Equal(1.2, receiver.Snapshot.Timeline.PositionSeconds, 0.021);
        Assert.Null(receiver.Send(new SetPaused(false)));
        AssertTone(1100, Play(0.6));

        Assert.Null(receiver.Send(new SetLooping(true)));
        AssertTone(700, Play(1));
        Assert.False(receiver.Snapshot.HasEnded);
    }

    [Fact]
    public void AFrequencyOutsideTheCaptureGetsTheRangeThatWorks() =>
        Assert.Contains("144.952 MHz to 145.048 MHz", Start((CenterHz, 700)).Send(new Tune(146e6)));

    [Fact]
    public void DemodGivesTheSameAudioAsLiveReception()
    {
        using var rig = new LiveRig();
        rig.Play(1);
        using var sdr = new SdrCommand();
        File.WriteAllBytes(sdr.Folder.PathOf("live.cu8"), [.. rig.Radio.Sent]);
        sdr.Run("demod", "live.cu8", "-s", "240k", "--center", "145M", "-f", "144.95M", "--audio-format", "f32", "-o", "a.wav")
            .Succeeded();

        // The speaker's sound is held back by 5 ms, and fades in.
        Assert.Equal(
            PlainWav.Read(sdr.Folder.PathOf("a.wav")).Channels[0][4800..45_000], rig.Speaker.Heard[(4800 + 240)..(45_000 + 240)]);
    }

    public void Dispose()
    {
        _receiver?.Dispose();
        _recording?.Dispose();
        _speaker.Dispose();
        _folder.Dispose();
    }

    private static void AssertTone(double toneHz, float[] heard) => Assert.InRange(Meters.SinadDb(heard, [toneHz]), 60, 200);

    private ReceiverSession Start(params (double CenterHz, double ToneHz)[] segments)
    {
        _recording = Recording.Open(ToneCapture.WriteSigmf(_folder, segments));
        var tuning = new Tuning(StationHz, new TunerSettings(Mode.Nfm));
        return _receiver = new(_recording, _speaker, NoOutputs(), new(tuning, Region.Europe) { Clock = _clock });
    }

    private OutputSet NoOutputs() => new(new(), _recording!, isListening: true, notice => Assert.Fail(notice.Text));

    /// <summary>Returns the second half of what was heard.</summary>
    private float[] Play(double seconds)
    {
        for (int blocks = (int)Math.Round(seconds / 0.02); blocks > 0; blocks--)
            _receiver!.Step();
        return _speaker.Heard[^Signals.Count(seconds / 2, 48_000)..];
    }

    /// <summary>A clock by which the player is always late, so that it never sleeps.</summary>
    private sealed class LateClock : TimeProvider
    {
        private long _seconds;

        public override long GetTimestamp() => ++_seconds * TimestampFrequency;
    }
}
