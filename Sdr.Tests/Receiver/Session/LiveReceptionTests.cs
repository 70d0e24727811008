using System.Collections.Concurrent;
using Sdr.Dsp;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Remote;
using Sdr.Receiver.Session;
using static Sdr.Receiver.Session.ReceiverCommand;
using static Sdr.Tests.Receiver.Session.LiveRig;

namespace Sdr.Tests.Receiver.Session;

public class LiveReceptionTests
{
    [Fact]
    public void TuningInsideTheSpanLeavesTheRadioAlone()
    {
        using var rig = new LiveRig();
        AssertTone(ToneAHz, rig.Play(0.5));

        rig.Do(new Tune(StationBHz));
        Assert.Equal((StationBHz, 50e3), (rig.Snapshot.FrequencyHz, rig.Snapshot.Settings.OffsetHz));
        AssertTone(ToneBHz, rig.Play(0.5));
        Assert.Equal((CenterHz, true), (rig.Radio.CenterHz, rig.Snapshot.IsMeasured));
    }

    [Fact]
    public void AfterARetuneOldSamplesAreNeitherHeardNorMislabelled()
    {
        using var rig = new LiveRig();
        var observer = new Observer();
        using IDisposable attached = rig.Receiver.Attach(observer);
        rig.Play(0.4);

        rig.Do(new Tune(FarStationHz));
        Assert.InRange(Math.Abs(rig.Radio.CenterHz - FarStationHz), 20e3, 100e3);
        Assert.All(rig.Play(0.4), sample => Assert.Equal(0, sample));
        Assert.Equal((false, -150), (rig.Snapshot.IsMeasured, rig.Snapshot.Signal.LevelDbfs));
        Assert.All(observer.Seen, seen => Assert.Equal(CenterHz, seen.CenterHz));

        rig.Radio.ActualCenterHz = rig.Radio.CenterHz;
        AssertTone(FarToneHz, rig.Play(0.5));
        Assert.Equal((FarStationHz, true), (rig.Snapshot.FrequencyHz, rig.Snapshot.IsMeasured));
        rig.PlayUntil(() => observer.Seen.Any(seen => seen.CenterHz != CenterHz), "the new band is seen");
        Assert.Equal((rig.Radio.CenterHz, false), observer.Seen.First(seen => seen.CenterHz != CenterHz));
    }

    [Fact]
    public void TheRadioNeverRestsOnTheStationOrLeavesItAtTheEdge()
    {
        using var rig = new LiveRig(sampleRateHz: 2.4e6);
        int retunes = 0;
        foreach (int step in Enumerable.Range(0, 205).Concat(Enumerable.Range(0, 205).Reverse()))
        {
            double before = rig.Radio.CenterHz, stationHz = 87.5e6 + 100e3 * step;
            rig.Do(new Tune(stationHz, Mode.Wfm));
            Assert.InRange(Math.Abs(rig.Radio.CenterHz - stationHz), 120e3, 1e6);
            retunes += rig.Radio.CenterHz == before ? 0 : 1;
        }
        Assert.InRange(retunes, 20, 70);
    }

    [Theory]
    [InlineData("nfm", 12.5e3, false)]
    [InlineData("nfm", 6.25e3, true)]
    [InlineData("am", -9e3, false)]
    [InlineData("usb", -2e3, true)]
    [InlineData("wfm", 110e3, false)]
    [InlineData("wfm", -90e3, true)]
    public void TheRadioMovesForItsSpikeOnlyWhenThatWouldBeInTheChannel(string mode, double offsetHz, bool moves)
    {
        using var rig = new LiveRig(sampleRateHz: 2.4e6);
        rig.Do(new Tune(CenterHz + offsetHz, Mode.Find(mode)));
        Assert.Equal(moves, rig.Radio.CenterHz != CenterHz);
    }

    [Fact]
    public void AFastSampleClockBringsAStationNearerTheCentre()
    {
        using var rig = new LiveRig(sampleRateHz: 8e6);
        rig.Radio.RateErrorPpm = 20;
        rig.Do(new Tune(CenterHz + 3e6));
        Assert.Equal(2_999_940, rig.Snapshot.Settings.OffsetHz, 0.01);
    }

    [Fact]
    public void ARefusalSaysWhatWouldWork()
    {
        using var rig = new LiveRig();
        Assert.Contains("24 MHz to 1764 MHz", rig.Receiver.Send(new Tune(2.4e9)));
        Assert.Contains("Did you mean 145M?", rig.Receiver.Send(new Tune(145)));
        Assert.Contains("TUNER", rig.Receiver.Send(new SetGain("LNA", 10)));
        Assert.NotNull(rig.Receiver.Send(new Tune(double.NaN)));
        Assert.Equal(StationAHz, rig.Snapshot.FrequencyHz);

        rig.Do(new SetGain("tuner", 40));
        Assert.Equal(40, rig.Snapshot.Radio!.Gains[0].GainDb);
    }

    [Fact]
    public void ABandwidthStaysWithinItsMode()
    {
        using var rig = new LiveRig();
        rig.Do(new Adjust(settings => settings with { BandwidthHz = 1e6 }));
        Assert.Equal(Mode.Nfm.MaxBandwidthHz, rig.Snapshot.Settings.BandwidthHz);
        rig.Do(new Tune(StationAHz, Mode.Usb));
        Assert.Null(rig.Snapshot.Settings.BandwidthHz);
    }

    [Fact]
    public void RigctlKeepsAWidthAcrossModesAndTunesAStoppedReceiverAnywhere()
    {
        using var rig = new LiveRig();
        var session = new RigctlSession(new(rig.Receiver));
        foreach (string command in (string[])["M USB 2400", "M LSB 2400", "U DSP 0", "F 433500000"])
            Assert.Equal("RPRT 0", session.Answer(command));

        Assert.Equal(("LSB\n2400", "0", "433500000"), (session.Answer("m"), session.Answer("u DSP"), session.Answer("f")));
        Assert.InRange(Math.Abs(rig.Radio.CenterHz - FarStationHz), 20e3, 100e3);
    }

    [Fact]
    public void RigctlNeverGivesTheStrengthOfAnotherFrequencyOrMoment()
    {
        using var rig = new LiveRig();
        var session = new RigctlSession(new(rig.Receiver));
        rig.Play(0.3);
        Assert.Equal(20 * Math.Log10(rig.Radio.Amplitude), double.Parse(session.Answer("l STRENGTH")!, null), 0.3);

        session.Answer("F 145090000");
        Assert.Equal("-150.0", session.Answer("l STRENGTH"));
        rig.Play(0.3);
        Assert.InRange(double.Parse(session.Answer("l STRENGTH")!, null), -149, -40);

        session.Answer("U DSP 0");
        Assert.Equal("-150.0", session.Answer("l STRENGTH"));
    }

    [Fact]
    public void TheGapOfARetuneIsNotShownAsALoss()
    {
        using var rig = new LiveRig(options => options with { RewindSeconds = 0 });
        rig.Play(0.1);
        rig.Radio.ActualCenterHz = FarStationHz;
        rig.Radio.Send(lostSamples: 4800);
        rig.Radio.Send(lostSamples: 7);
        rig.Step();

        Assert.Equal(7, rig.Snapshot.LostSamples);
    }

    [Fact]
    public void OverloadIsShownWithAdviceAndClears()
    {
        using var rig = new LiveRig();
        rig.Play(0.3);
        Assert.False(rig.Snapshot.IsOverloaded);

        rig.Radio.Amplitude = 0.7;
        rig.Play(0.6);
        Assert.True(rig.Snapshot.IsOverloaded);
        Assert.Contains("Lower the gain", rig.WaitForNotice("overloaded").Text);

        rig.Radio.Amplitude = 0.2;
        rig.Play(1.6);
        Assert.False(rig.Snapshot.IsOverloaded);
    }

    [Fact]
    public void VolumeMutePauseAndSkipMakeNoClick()
    {
        using var rig = new LiveRig();
        float[] steady = rig.Play(0.5);
        int start = rig.Speaker.Heard.Length;

        rig.Do(new SetVolume(-20));
        Assert.Equal(Meters.RmsDb(steady) - 20, Meters.RmsDb(rig.Play(0.4)), 0.2);
        rig.Do(new SetMuted(true));
        Assert.All(rig.Play(0.4), sample => Assert.Equal(0, sample));
        ReceiverCommand[] commands =
        [
            new SetVolume(0), new SetMuted(false), new SetPaused(true), new SetPaused(false),
            new Skip(-0.3333), new ReturnToLive(),
        ];
        foreach (ReceiverCommand command in commands)
        {
            rig.Do(command);
            rig.Play(0.4);
        }

        // A cut in a sine bends it far more sharply than the sine itself does.
        Assert.InRange(SharpestBend(rig.Speaker.Heard[start..]), 0, 2.5 * SharpestBend(steady));
    }

    [Fact]
    public void ALateObserverMissesBlocksAndDoesNotHoldUpTheSound()
    {
        using var rig = new LiveRig(hasThreads: true);
        using var isFree = new ManualResetEventSlim();
        var observer = new Observer(isFree);
        using IDisposable attached = rig.Receiver.Attach(observer);
        AssertTone(ToneAHz, rig.Play(1));

        isFree.Set();
        rig.PlayUntil(() => observer.Seen.Count(seen => !seen.IsContinuous) >= 2, "the break is told");
        Assert.True(observer.Seen.ElementAt(1).IsContinuous);
    }

    [Fact]
    public void AFaultIsToldAndSoIsTheReturn()
    {
        using var rig = new LiveRig();
        rig.Radio.Amplitude = 0.7;
        rig.Play(0.6);
        rig.Radio.Status = rig.Radio.Status with { Fault = "The radio is unplugged." };
        rig.Step();
        Assert.True(rig.WaitForNotice("unplugged").IsProblem);
        Assert.Equal((false, -150), (rig.Snapshot.IsOverloaded, rig.Snapshot.Signal.LevelDbfs));
        rig.Radio.Status = rig.Radio.Status with { Fault = null };
        rig.Step();
        Assert.False(rig.WaitForNotice("is back").IsProblem);
    }

    [Fact]
    public void NothingIsAllocatedPerBlock()
    {
        using var rig = new LiveRig(options => options with { RewindSeconds = 0.5 });
        rig.Play(1);
        long before = rig.AllocatedBytes;
        rig.Play(2);
        Assert.InRange(rig.AllocatedBytes - before, 0, 100 * 8);
    }

    [Fact]
    public void ThePastCanBeHeardOnAnotherStation()
    {
        using var rig = new LiveRig();
        rig.Play(1.5);
        rig.Radio.TonesByStationHz[StationBHz] = 1500;

        rig.Do(new SetPaused(true));
        Assert.All(rig.Play(0.5), sample => Assert.Equal(0, sample));
        Assert.Equal(new Timeline(1.5, 2, IsLive: false, IsPaused: true, IsLooping: false), rig.Snapshot.Timeline);

        rig.Do(new Skip(-1));
        rig.Do(new Tune(StationBHz));
        rig.Do(new SetPaused(false));
        AssertTone(ToneBHz, rig.Play(0.5));
        Assert.Contains("Return to live", rig.Receiver.Send(new Tune(FarStationHz)));

        rig.Do(new ReturnToLive());
        AssertTone(1500, rig.Play(0.5));
        Assert.True(rig.Snapshot.Timeline.IsLive);
    }

    [Fact]
    public void GoingBackOverARetuneHearsWhatWasHeardThen()
    {
        using var rig = new LiveRig();
        rig.Play(1);
        rig.Do(new Tune(FarStationHz));
        rig.Radio.ActualCenterHz = rig.Radio.CenterHz;
        rig.Play(1);

        rig.Do(new Skip(-60));
        AssertTone(ToneAHz, rig.Play(0.5));
        Assert.Equal((StationAHz, CenterHz), (rig.Snapshot.FrequencyHz, rig.Snapshot.Band.CenterHz));
        AssertTone(FarToneHz, rig.Play(1.4));
    }

    private static void AssertTone(double toneHz, float[] heard) => Assert.InRange(Meters.SinadDb(heard, [toneHz]), 25, 200);

    private static double SharpestBend(float[] audio) =>
        Enumerable.Range(1, audio.Length - 2).Max(k => Math.Abs(audio[k - 1] - 2 * audio[k] + audio[k + 1]));

    private sealed class Observer(ManualResetEventSlim? isFree = null) : IBandObserver
    {
        public ConcurrentQueue<(double CenterHz, bool IsContinuous)> Seen { get; } = [];

        public void Observe(IqSpan samples, Band band, bool isContinuous)
        {
            isFree?.Wait();
            samples.I.Clear();
            Seen.Enqueue((band.CenterHz, isContinuous));
        }
    }
}
