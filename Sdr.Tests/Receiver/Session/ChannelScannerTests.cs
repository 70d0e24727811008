using Sdr.Dsp;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Session;
using Sdr.Receiver.Settings;

namespace Sdr.Tests.Receiver.Session;

public sealed class ChannelScannerTests : IDisposable
{
    private static readonly TunerStatus Busy = new() { SnrDb = 30, LevelDbfs = -30 };
    private static readonly TunerStatus Quiet = new() { SnrDb = 0, LevelDbfs = -70, IsSquelched = true };

    private readonly TempFolder _folder = new();
    private readonly ScriptedReceiver _receiver = new() { Air = _ => Quiet };
    private readonly SteppedClock _clock = new();

    public void Dispose()
    {
        _receiver.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void StepsThroughARangeAndWrapsRound() =>
        Assert.Equal([145.5e6, 145.5125e6, 145.525e6, 145.5e6], Run(Range(145.495e6, 145.525e6), 0.55));

    [Fact]
    public void StopsOnActivityAndResumesAfterAPause()
    {
        _receiver.Air = hertz => hertz == 145.5125e6 ? Busy : Quiet;
        ChannelScanner scanner = Range(145.5e6, 145.6e6);
        Assert.Equal([145.5e6, 145.5125e6], Run(scanner, 30));
        Assert.Equal(ScannerState.Listening, scanner.State);

        _receiver.Air = _ => Quiet;
        Assert.Equal([145.5125e6], Run(scanner, 1.9));
        Assert.Equal([145.5125e6, 145.525e6], Run(scanner, 0.2));
    }

    [Fact]
    public void ARangeIsSearchedThroughAFilterOneStepWideAndHeardThroughItsOwn()
    {
        _receiver.Air = hertz => hertz == 99.5e6 ? Busy : Quiet;
        ChannelScanner scanner = Range(99.3e6, 99.8e6);
        Assert.Equal(100e3, _receiver.Snapshot.Settings.BandwidthHz);
        Run(scanner, 1);
        Assert.Equal((99.5e6, null), (_receiver.Snapshot.FrequencyHz, _receiver.Snapshot.Settings.BandwidthHz));
        scanner.Skip();
        scanner.Stop();
        Assert.Equal((99.6e6, null), (_receiver.Snapshot.FrequencyHz, _receiver.Snapshot.Settings.BandwidthHz));
    }

    [Fact]
    public void NeverJudgesAChannelByTheLastOnesSignal()
    {
        _receiver.Air = hertz => hertz == 100.3e6 ? Busy : Quiet;
        ChannelScanner scanner = Range(145.5e6, 145.6e6);
        _receiver.Snapshot = _receiver.Snapshot with { SignalFrequencyHz = 100.3e6 };
        Assert.Equal([145.5e6], Run(scanner, 5));
        Assert.Equal(ScannerState.Searching, scanner.State);
    }

    [Fact]
    public void GivesASignalTimeToShowItsToneAndThenMovesOn()
    {
        _receiver.Air = _ => Busy with { IsSquelched = true };
        ChannelScanner scanner = Range(145.5e6, 145.6e6);
        Assert.Equal([145.5e6], Run(scanner, 0.7));
        Assert.Equal([145.5e6, 145.5125e6], Run(scanner, 0.2));
    }

    [Fact]
    public void ALockedOutBookmarkStaysOut()
    {
        var store = new BookmarkStore(_folder.Path);
        store.AddNew([new("Tower", new(118.1e6, Mode.Am)), new("Club", new(145.5e6, Mode.Nfm, CtcssHz: 88.5)),
            new("Far", new(5e9, Mode.Nfm))], out _);
        ChannelScanner scanner = ChannelScanner.OverBookmarks(_receiver, store, _clock);
        Assert.Equal(("Tower", Mode.Am), (scanner.Current?.Name, _receiver.Snapshot.Settings.Mode));

        Assert.Null(scanner.LockOut());
        Assert.Equal([145.5e6], Run(scanner, 2));
        Assert.Equal(88.5, _receiver.Snapshot.Settings.CtcssHz);
        Assert.Equal([true, false, false], new BookmarkStore(_folder.Path).All.Select(bookmark => bookmark.IsLockedOut));

        scanner.LockOut();
        Assert.Equal((ScannerState.Stopped, "Every channel is locked out."), (scanner.State, scanner.Problem));
    }

    [Fact]
    public void TuningByHandStopsItAndPutsTheSquelchBack()
    {
        ChannelScanner scanner = Range(145.5e6, 145.6e6);
        Assert.Equal(SquelchSetting.Auto, _receiver.Snapshot.Settings.Squelch);
        _receiver.Send(new ReceiverCommand.Tune(94.7e6));
        Assert.Equal([94.7e6], Run(scanner, 1));
        Assert.Equal((ScannerState.Stopped, SquelchSetting.Off), (scanner.State, _receiver.Snapshot.Settings.Squelch));
    }

    [Theory]
    [InlineData(3e9, 3.001e9, ScriptedReceiver.Refusal)]
    [InlineData(1e6, 1e12, "more than 20000 channels")]
    [InlineData(145.501e6, 145.502e6, "No channel")]
    public void ARangeThatCannotBeScannedSaysWhy(double lowHz, double highHz, string reason)
    {
        ChannelScanner scanner = Range(lowHz, highHz);
        Assert.Equal(ScannerState.Stopped, scanner.State);
        Assert.Contains(reason, scanner.Problem, StringComparison.Ordinal);
    }

    private ChannelScanner Range(double lowHz, double highHz) =>
        ChannelScanner.OverRange(_receiver, Region.Europe.BandPlan, lowHz, highHz, stepHz: null, _clock);

    /// <summary>The frequencies visited, in order.</summary>
    private List<double> Run(ChannelScanner scanner, double seconds)
    {
        List<double> visited = [_receiver.Snapshot.FrequencyHz];
        for (int step = 0; step < seconds * 100; step++)
        {
            _clock.Milliseconds += 10;
            scanner.Poll();
            if (_receiver.Snapshot.FrequencyHz != visited[^1])
                visited.Add(_receiver.Snapshot.FrequencyHz);
        }
        return visited;
    }

    private sealed class SteppedClock : TimeProvider
    {
        public long Milliseconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => Milliseconds;
    }
}
