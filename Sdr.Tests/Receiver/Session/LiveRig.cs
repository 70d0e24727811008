using System.Collections.Concurrent;
using Sdr.Dsp;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Session;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Tests.Receiver.Session;

/// <summary>
/// A receiver between a scripted radio and a capturing speaker, tuned to station A. The test's own thread steps it, unless the
/// test is about its threads.
/// </summary>
internal sealed class LiveRig : IDisposable
{
    public const double CenterHz = 145e6;
    public const double StationAHz = 144.95e6, StationBHz = 145.05e6, FarStationHz = 433.5e6;
    public const double ToneAHz = 700, ToneBHz = 1100, FarToneHz = 1900;

    private readonly bool _hasThreads;
    private double _sentSeconds;

    /// <param name="change">Changes the receiver's options.</param>
    /// <param name="sampleRateHz">The radio's.</param>
    /// <param name="hasThreads">Whether the radio, the engine and the observers each get their thread.</param>
    /// <param name="watched">A list to watch, with the radio left where it is.</param>
    /// <param name="keepsCalls">Whether calls go to the folder <c>calls</c>.</param>
    public LiveRig(
        Func<ReceiverOptions, ReceiverOptions>? change = null, double sampleRateHz = 240_000, bool hasThreads = false,
        WatchEntry[]? watched = null, bool keepsCalls = false)
    {
        _hasThreads = hasThreads;
        Radio = new(sampleRateHz, CenterHz)
        {
            TonesByStationHz = { [StationAHz] = ToneAHz, [StationBHz] = ToneBHz, [FarStationHz] = FarToneHz },
            WaitsForReader = !hasThreads,
        };
        var options = new ReceiverOptions(new Tuning(StationAHz, new TunerSettings(Mode.Nfm)), Region.Europe)
        {
            Folder = Folder.Path,
            Notices = new() { Listener = Notices.Enqueue },
            Watch = watched is null ? null : WatchPlan.For(Radio, watched, isPlaced: true, Notices.Enqueue),
        };
        var request = new OutputRequest { CallsFolder = keepsCalls ? Folder.PathOf("calls") : null };
        Outputs = new(request, Radio, isListening: true, Notices.Enqueue);
        Outputs.Open();
        Receiver = new(Radio, Speaker, Outputs, change?.Invoke(options) ?? options);
        if (hasThreads)
            Receiver.Start();
    }

    public TempFolder Folder { get; } = new();

    public ScriptedRadio Radio { get; set; }

    public CapturingSpeaker Speaker { get; } = new();

    public OutputSet Outputs { get; }

    public ReceiverSession Receiver { get; }

    public ConcurrentQueue<Notice> Notices { get; } = [];

    public ReceiverSnapshot Snapshot => Receiver.Snapshot;

    /// <summary>All that stepping the receiver has allocated.</summary>
    public long AllocatedBytes { get; private set; }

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
            if (!_hasThreads)
                Step();
            else if (left % 25 == 1)
                ChildProcess.WaitUntil(() => Speaker.Seconds > _sentSeconds - 0.06, "the samples are played");
        }
        return Speaker.Last(Signals.Count(seconds / 2, 48_000));
    }

    /// <summary>
    /// Plays all that the radio has sent. The past may take a second step, where it crosses from chunk to chunk.
    /// </summary>
    public void Step()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        while (Radio.HasUnread)
            Receiver.Step();
        Receiver.Step();
        AllocatedBytes += GC.GetAllocatedBytesForCurrentThread() - before;
    }

    public void PlayUntil(Func<bool> hasHappened, string what)
    {
        for (double giveUpSeconds = _sentSeconds + 60; !hasHappened(); Play(ScriptedRadio.ReadSeconds))
            Assert.True(_sentSeconds < giveUpSeconds, $"A minute of samples passed, and it is not yet true that {what}.");
    }

    /// <summary>A recorder tells its news on its own thread.</summary>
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
        Outputs.Dispose();
        Folder.Dispose();
        Receiver.ThrowIfFailed();
    }
}
