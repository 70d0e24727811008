using System.CommandLine;
using Sdr.Dsp;
using Sdr.Receiver.Commands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Commands.Reporting;
using Sdr.Receiver.Session;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Tests.Receiver.Ui;

[Collection(HeadlessScreen.Collection)]
public class AmCleanupTests
{
    [Theory]
    [InlineData("", 999e3, true)]
    [InlineData("", 27.185e6, true)]
    [InlineData("--no-am-cleanup", 999e3, false)]
    [InlineData("", 108e6, false)]
    [InlineData("", 136.975e6, false)]
    [InlineData("", 145e6, true)]
    [InlineData("", 225e6, false)]
    [InlineData("", 399.975e6, false)]
    public void TheFlagAndTheAirbandSwitchItOff(string flags, double frequencyHz, bool isOn)
    {
        var tuning = new Tuning(frequencyHz, TunerOptions.In(Parse(flags)).ApplyTo(new(Mode.Am)));

        Assert.Equal(isOn, tuning.SettingsFor(new(frequencyHz, 48_000)).AmCleanup);
    }

    [Fact]
    public void WatchedChannelsArePlain()
    {
        using var radio = new SteppedDemo(1e6);
        var picker = new StationPicker(SourceRequest.In(Parse(""), "demo"), new(), radio, _ => { });

        WatchPlan plan = picker.PickWatch([], ["999k,1008k"]);

        Assert.Equal([false, false], plan.Entries.Select(entry => entry.Tuning.Settings.AmCleanup));
    }

    [Fact]
    public void TheScreenHasASwitchForIt()
    {
        using var screen = new HeadlessScreen();
        Assert.False(screen.State.Controls.AmCleanup.Applies());
        screen.Type("999k\n");
        Assert.True(screen.State.Controls.AmCleanup.Applies());
        Assert.Contains(screen.State.Controls.AmCleanup, screen.State.Controls.All);

        screen.State.Controls.AmCleanup.Change(1);

        Assert.False(screen.Receiver.Snapshot.Settings.AmCleanup);
    }

    [Theory]
    [InlineData(80, 24)]
    [InlineData(120, 40)]
    public void TheScreenAndTheStatusLineSayWhatIsRemoved(int width, int height)
    {
        using var screen = new HeadlessScreen(width, height);
        screen.Type("999k\n");
        ReceiverSnapshot Removing(ReceiverSnapshot now, AmTroubles removed) =>
            now with { Signal = new() { Removed = removed }, IsMeasured = true };

        screen.Overlay(now => Removing(now, AmTroubles.Hiss | AmTroubles.CoChannel | AmTroubles.Impulses));
        screen.Shows("removing impulses, co-channel, hiss");
        Assert.EndsWith("am  removing impulses, co-channel, hiss", HeadlessStatus.Station(screen.Receiver.Snapshot, 0));

        screen.Overlay(now => Removing(now, AmTroubles.None));
        Assert.DoesNotContain("removing", screen.Text + HeadlessStatus.Station(screen.Receiver.Snapshot, 0));
    }

    private static ParseResult Parse(string flags) => ListenCommand.Create().Parse(flags);
}
