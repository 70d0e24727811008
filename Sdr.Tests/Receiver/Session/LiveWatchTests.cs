using Sdr.Dsp;
using Sdr.Receiver.Session;
using Sdr.Receiver.Stations;
using static Sdr.Receiver.Session.ReceiverCommand;
using static Sdr.Tests.Receiver.Session.LiveRig;

namespace Sdr.Tests.Receiver.Session;

/// <summary>Stations A and B are both on the air from the start, and A comes first in the list.</summary>
public sealed class LiveWatchTests : IDisposable
{
    private readonly LiveRig _rig = new(watched: [Entry(StationAHz, "A"), Entry(StationBHz, "B")]);

    private WatchStatus Watch => _rig.Snapshot.Watch!;

    [Fact]
    public void ASkippedChannelComesBackWithItsNextCallAndALockedOneDoesNot()
    {
        AssertHeard(ToneAHz, StationAHz);
        Assert.Equal(["A", "B"], Watch.Active.Select(entry => entry.Name));

        _rig.Do(new SkipCall());
        AssertHeard(ToneBHz, StationBHz);
        CallAgainOnA(1500);
        AssertHeard(1500, StationAHz);

        _rig.Do(new LockOut(StationAHz, IsOn: true));
        AssertHeard(ToneBHz, StationBHz);
        CallAgainOnA(1700);
        AssertHeard(ToneBHz, StationBHz);
        Assert.Equal(2, Watch.Recent.Count);
    }

    [Fact]
    public void TuningHoldsWhileTheRestIsStillRecordedAndTheRadioComesBack()
    {
        AssertHeard(ToneAHz, StationAHz);

        _rig.Do(new Tune(StationBHz));
        CallAgainOnA(1500);
        AssertHeard(ToneBHz, StationBHz);
        Assert.Equal((true, "A"), (Watch.IsHeld, Assert.Single(Watch.Recent).Call.Name));

        _rig.Do(new Tune(FarStationHz));
        _rig.Radio.ActualCenterHz = _rig.Radio.CenterHz;
        AssertHeard(FarToneHz, FarStationHz);

        _rig.Do(new Hold(false));
        _rig.PlayUntil(() => _rig.Radio.CenterHz == CenterHz, "the radio is sent back");
        _rig.Radio.ActualCenterHz = CenterHz;
        AssertHeard(1500, StationAHz);
    }

    [Fact]
    public void ARadioThatTheUserPlacedComesBackToo()
    {
        using var rig = new LiveRig(watched: [Entry(StationAHz, "A")]);

        rig.Do(new Tune(FarStationHz));
        rig.Radio.ActualCenterHz = rig.Radio.CenterHz;
        rig.PlayUntil(() => rig.Snapshot.IsMeasured, "the far station is heard");
        rig.Do(new Hold(false));

        rig.PlayUntil(() => rig.Radio.CenterHz == CenterHz, "the radio is sent back");
    }

    [Fact]
    public void AReplayIsHeardInPlaceOfThePresentUntilItEnds()
    {
        _rig.Play(3);
        CallAgainOnA(1500);

        _rig.Do(new Replay(Watch.Recent[0].Call.Id));
        AssertHeard(ToneAHz, StationAHz);
        _rig.PlayUntil(() => Watch.Replaying is null, "the replay ends");
        AssertHeard(1500, StationAHz);
        Assert.NotNull(_rig.Receiver.Send(new Replay(-1)));
    }

    [Fact]
    public void AnUnpluggedRadioEndsItsCallsAndLaterOnesAreDatedAfterTheGap()
    {
        _rig.Play(1);

        _rig.Radio.Status = _rig.Radio.Status with { Fault = "The radio is unplugged." };
        _rig.Step();
        Assert.Equal(2, Watch.Recent.Count);
        _rig.Radio.Status = _rig.Radio.Status with { Fault = null };
        _rig.Radio.Send(lostSamples: 100 * 240_000);
        _rig.Play(1);
        _rig.Receiver.Dispose();

        Assert.Equal([101, 101, 0, 0], Watch.Recent.Select(recent => Math.Round(recent.Call.StartSeconds)));
        Assert.All(Watch.Recent, recent => Assert.InRange(recent.Call.DurationSeconds, 0.8, 1.05));
    }

    [Fact]
    public void LeavingTheChannelsWhoseCallsAreKeptIsWarnedOfAndTheRadioStaysLive()
    {
        using var rig = new LiveRig(watched: [Entry(StationAHz, "A")], keepsCalls: true);
        rig.Radio.TunesAtOnce = true;
        rig.Do(new Tune(StationBHz));
        rig.Play(0.2);
        Assert.Empty(rig.Notices);

        rig.Do(new Tune(FarStationHz));
        rig.Play(0.2);
        rig.Do(new Hold(false));
        rig.Play(0.2);

        Assert.Equal([true, false], rig.Notices.Select(notice => notice.IsProblem));
        Assert.Contains("no calls are recorded", rig.Notices.First().Text);
        Assert.Contains("stays live", rig.Receiver.Send(new SetPaused(true)));
    }

    [Fact]
    public void ShortGapsEndNoCall()
    {
        _rig.Play(1);
        foreach (int lostSamples in (int[])[1, 240, 24_000, 47_000])
        {
            _rig.Radio.Send(lostSamples);
            _rig.Play(0.48);
        }
        _rig.Receiver.Dispose();

        Assert.Equal(2, Watch.Recent.Count);
        Assert.All(Watch.Recent, recent => Assert.Equal(3 + 71_241 / 240e3, recent.Call.DurationSeconds, 0.02));
    }

    public void Dispose() => _rig.Dispose();

    private static WatchEntry Entry(double frequencyHz, string name) =>
        new(new(frequencyHz, new(Mode.Nfm) { Squelch = SquelchSetting.At(-30) }), name);

    private void CallAgainOnA(double toneHz)
    {
        _rig.Radio.TonesByStationHz.Remove(StationAHz);
        _rig.Play(1);
        _rig.Radio.TonesByStationHz[StationAHz] = toneHz;
    }

    private void AssertHeard(double toneHz, double frequencyHz)
    {
        Assert.InRange(Meters.SinadDb(_rig.Play(1.2).AsSpan()[^12_000..], [toneHz]), 25, 200);
        Assert.Equal(frequencyHz, _rig.Snapshot.FrequencyHz);
    }
}
