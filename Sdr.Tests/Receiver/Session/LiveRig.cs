using System.Collections.Concurrent;
using Sdr.Dsp;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Session;
using Sdr.Receiver.Sources;

namespace Sdr.Tests.Receiver.Session;

/// <summary>A receiver between a scripted radio and a capturing speaker, tuned to station A.</summary>
internal sealed class LiveRig : IDisposable
{
    public const double CenterHz = 145e6;
    public const double StationAHz = 144.95e6, StationBHz = 145.05e6, FarStationHz = 433.5e6;
    public const double ToneAHz = 700, ToneBHz = 1100, FarToneHz = 1900;

    private readonly double _rewindSeconds;
    private double _sentSeconds;

    public LiveRig(Func<ReceiverOptions, ReceiverOptions>? change = null, double sampleRateHz = 240_000)
    {
        Radio = new(sampleRateHz, CenterHz)
        {
            TonesByStationHz = { [StationAHz] = ToneAHz, [StationBHz] = ToneBHz, [FarStationHz] = FarToneHz },
        };
        var options = new ReceiverOptions(new Tuning(StationAHz, new TunerSettings(Mode.Nfm)), Region.Europe)
        {
            Folder = Folder.Path,
            Notices = new() { Listener = Notices.Enqueue },
        };
        options = change?.Invoke(options) ?? options;
        _rewindSeconds = options.RewindSeconds;
        Receiver = new(Radio, Speaker, options);
    }

    public TempFolder Folder { get; } = new();

    public ScriptedRadio Radio { get; }

    public CapturingSpeaker Speaker { get; } = new();

    public ReceiverSession Receiver { get; }

    public ConcurrentQueue<Notice> Notices { get; } = [];

    public ReceiverSnapshot Snapshot => Receiver.Snapshot;

    public void Do(ReceiverCommand command) => Assert.Null(Receiver.Send(command));

    /// <summary>Lets time pass on the air, and returns the second half of what was heard meanwhile.</summary>
    public float[] Play(double seconds, byte[]? eachRead = null)
    {
        for (int left = (int)Math.Round(seconds / ScriptedRadio.ReadSeconds); left > 0; left--)
        {
            if (eachRead is null)
                Radio.Send();
            else
                Radio.Send(eachRead);
            _sentSeconds += ScriptedRadio.ReadSeconds;
            if (left % 25 == 1)
                ChildProcess.WaitUntil(HasCaughtUp, "the samples are played");
        }
        return [.. Speaker.Heard.TakeLast(Signals.Count(seconds / 2, 48_000))];
    }

    public void PlayUntil(Func<bool> hasHappened, string what) => ChildProcess.WaitUntil(() =>
    {
        Play(ScriptedRadio.ReadSeconds);
        return hasHappened();
    }, what);

    public Notice WaitForNotice(string words)
    {
        ChildProcess.WaitUntil(
            () => Notices.Any(notice => notice.Text.Contains(words, StringComparison.Ordinal)), $"a notice says '{words}'");
        return Notices.First(notice => notice.Text.Contains(words, StringComparison.Ordinal));
    }

    public void Dispose()
    {
        Speaker.IsFree.Set();
        Receiver.Dispose();
        Folder.Dispose();
        Receiver.ThrowIfFailed();
    }

    /// <summary>
    /// The tuner holds some sound back, so only the rewind buffer, until it is full, shows that the last read has been taken.
    /// </summary>
    private bool HasCaughtUp() =>
        Speaker.Seconds > _sentSeconds - MostLagSeconds(Snapshot)
        && Snapshot.Timeline.LengthSeconds >= Math.Min(_sentSeconds, _rewindSeconds) - 1e-6;

    /// <summary>A hold skips the sound that a watch was holding back, so there the speaker falls ever further behind.</summary>
    private static double MostLagSeconds(ReceiverSnapshot now) =>
        now.Watch is not null ? double.PositiveInfinity : now.Settings is { HasSquelch: false, Mode.IsAm: false } ? 0.06 : 0.12;
}
