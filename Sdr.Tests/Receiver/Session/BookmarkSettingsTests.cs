using Sdr.Dsp;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Stations;
using static Sdr.Receiver.Session.ReceiverCommand;
using static Sdr.Tests.Receiver.Session.LiveRig;

namespace Sdr.Tests.Receiver.Session;

public sealed class BookmarkSettingsTests
{
    private static readonly Bookmark Taxi = new("Taxi", new(StationAHz, Mode.Nfm, BandwidthHz: 6e3, CtcssHz: 88.5));
    private static readonly Bookmark Farm = new("Farm", new(StationAHz, Mode.Nfm, CtcssHz: 123));

    [Fact]
    public void ItsToneAndBandwidthAreNeitherKeptForTheNextStationNorSaved()
    {
        using var rig = new LiveRig();
        rig.Do(new Adjust(settings => settings with { BandwidthHz = 16e3 }));

        rig.Do(new TuneToBookmark(Taxi));
        rig.Do(new Adjust(settings => settings with { NoiseBlanker = true }));
        Assert.Equal(Taxi.Preset, rig.Snapshot.ToPreset());
        Assert.Equal(new Preset(StationAHz, Mode.Nfm, 16e3), rig.Snapshot.LastStation);
        Assert.All(rig.Play(1), sample => Assert.Equal(0, sample));

        rig.Do(new TuneToBookmark(Farm));
        Assert.Equal((Farm.Preset, Farm), (rig.Snapshot.ToPreset(), rig.Snapshot.Bookmark));

        rig.Do(new Tune(StationBHz));
        Assert.Equal((new Preset(StationBHz, Mode.Nfm, 16e3), null), (rig.Snapshot.ToPreset(), rig.Snapshot.Bookmark));
        Assert.True(rig.Snapshot.Settings.NoiseBlanker);
        Assert.InRange(Meters.SinadDb(rig.Play(1), [ToneBHz]), 25, 200);
    }

    [Fact]
    public void AWatchedChannelsToneIsLeftBehindToo()
    {
        using var rig = new LiveRig(watched: [WatchEntry.For(Taxi, new(Mode.Nfm)).ForCalls()]);

        rig.Do(new Tune(StationBHz));

        Assert.Equal(new Preset(StationBHz, Mode.Nfm), rig.Snapshot.ToPreset());
        Assert.True(rig.Snapshot.Settings.AmCleanup);
    }

    [Fact]
    public void OfTwoWatchedBookmarksOnOneFrequencyOnlyTheTunedOneIsLockedOut()
    {
        WatchEntry taxi = WatchEntry.For(Taxi, new(Mode.Nfm)), farm = WatchEntry.For(Farm, new(Mode.Nfm));
        using var rig = new LiveRig(watched: [taxi, farm]);
        (string?, bool) Holding(WatchEntry entry)
        {
            rig.Do(new HoldChannel(entry));
            return (rig.Snapshot.Watch!.Tuned?.Name, rig.Snapshot.Watch.IsTunedLockedOut);
        }

        Assert.Equal(("Farm", false), Holding(farm));
        rig.Do(new LockOut(StationAHz, IsOn: true));

        Assert.Equal([("Taxi", false), ("Farm", true)], [Holding(taxi), Holding(farm)]);
    }
}
