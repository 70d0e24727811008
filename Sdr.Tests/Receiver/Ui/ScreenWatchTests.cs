using Sdr.Dsp;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Stations;
using Terminal.Gui.Input;

namespace Sdr.Tests.Receiver.Ui;

[Collection(HeadlessScreen.Collection)]
public sealed class ScreenWatchTests : IDisposable
{
    private readonly HeadlessScreen _screen;

    public ScreenWatchTests()
    {
        var radio = new SteppedDemo(118.4e6);
        WatchEntry[] list = [Entry(118.1e6, "Tower"), Entry(118.7e6, "Radar\e[2J")];
        _screen = new(
            120, 40, source: radio,
            prepareFolder: folder => new BookmarkStore(folder).Add(new("Tower", new(118.1e6, Mode.Am))),
            change: options => options with { Watch = WatchPlan.For(radio, list, isPlaced: true, _ => { }) });
    }

    public void Dispose() => _screen.Dispose();

    [Fact]
    public void ActiveChannelsAndRecentCallsAreShownAndTheKeysActOnThem()
    {
        _screen.PlayUntilShown("Watching 2 channels", "All quiet");
        _screen.PlayUntilShown("● 118.1 Tower", "● 118.7 Radar\uFFFD[2J", "118.100 000 MHz");

        _screen.Type("n");
        _screen.PlayUntilShown("118.700 000 MHz");
        _screen.Type("H");
        _screen.PlayUntil(() => _screen.State.Snapshot.Watch!.Recent.Count == 2);
        _screen.Shows("Holding", "118.700 000 MHz");

        _screen.Type("HPP");
        _screen.Shows("Replaying 118.1 Tower");
        _screen.Type("nj");
        _screen.Shows("Recent calls", " am ");
        _screen.Press(Key.Enter, Key.Esc);
        _screen.Shows("Replaying 118.7 Radar");

        _screen.Type("n");
        _screen.PlayUntilShown("118.100 000 MHz");
        _screen.Type("L ");
        _screen.Shows("118.1 Tower is locked out");
        Assert.True(_screen.Receiver.Snapshot.Timeline.IsPaused);
        Assert.True(Assert.Single(_screen.SavedBookmarks).IsLockedOut);
        foreach ((int width, int height) in new[] { (1, 1), (30, 8), (72, 34), (80, 24) })
            _screen.Resize(width, height);
    }

    private static WatchEntry Entry(double frequencyHz, string name) =>
        new(new(frequencyHz, new(Mode.Am) { Squelch = SquelchSetting.Auto }), name);
}
