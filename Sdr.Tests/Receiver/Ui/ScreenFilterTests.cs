using System.Drawing;
using Sdr.Dsp;

namespace Sdr.Tests.Receiver.Ui;

[Collection(HeadlessScreen.Collection)]
public sealed class ScreenFilterTests : IDisposable
{
    private const double DialHz = 14.2e6;

    private readonly HeadlessScreen _screen = new(120, 40);

    private TunerSettings Settings => _screen.Receiver.Snapshot.Settings;

    private Passband Heard => _screen.Receiver.Snapshot.Signal.Passband;

    public void Dispose() => _screen.Dispose();

    [Fact]
    public void WiderStopsAtTheWidest()
    {
        _screen.Type("145.5\nwwwwwwww");
        Assert.Equal(50_000, Settings.BandwidthHz);
        _screen.Shows("no further");

        _screen.Type("B");
        Assert.Null(Settings.BandwidthHz);
    }

    [Theory]
    [InlineData("u", "KKKKKKKKKK", 1200, 3900, 3500, 600)]
    [InlineData("l", "JJJJJJJJJJ", -3900, -1200, -3500, -600)]
    [InlineData("u", "JJJ", 100, 2800, 250, -300)]
    [InlineData("c", "KKKKKK", -50, 350, 150, -300)]
    [InlineData("s", "KKKK", -2500, 6500, 5800, -3500)]
    public void TheShiftMovesThePassband(string mode, string keys, double lowHz, double highHz, double insideHz, double outsideHz)
    {
        _screen.Type($"14.2\n/{mode}\n{keys}");

        // The carrier is at -20 dBFS.
        Assert.Equal(-20, LevelOfCarrierAt(insideHz), 1.0);
        Assert.Equal(new Passband(lowHz, highHz), Heard);
        _screen.Type("B" + keys);
        Assert.InRange(LevelOfCarrierAt(outsideHz), -200, -40);
    }

    [Fact]
    public void OneEdgeOfASidebandIsDraggedAndTheOtherStays()
    {
        _screen.Type("14.2\nzzzzzzzz");
        LevelOfCarrierAt(1000);
        double columnHz = _screen.State.Scope.Axis.ColumnHz;

        _screen.Drag(EdgeOnTheRuler(isUpper: true), -10);
        LevelOfCarrierAt(1000);
        Assert.Equal(200, Heard.LowHz);
        Assert.Equal(2900 - 10 * columnHz, Heard.HighHz, 10.0);

        double highHz = Heard.HighHz;
        _screen.Drag(EdgeOnTheRuler(isUpper: false), -40);
        LevelOfCarrierAt(1000);
        Assert.InRange(Heard.LowHz, 100, 100 + columnHz);
        Assert.Equal((highHz, DialHz), (Heard.HighHz, _screen.Receiver.Snapshot.FrequencyHz));

        Passband before = Heard;
        _screen.Drag(EdgeOnTheRuler(isUpper: true) - new Size(5, 0), 8);
        LevelOfCarrierAt(1000);
        Assert.Equal(before.WidthHz, Heard.WidthHz);
        Assert.Equal(before.LowHz + 8 * columnHz, Heard.LowHz, 10.0);
    }

    [Fact]
    public void BothEdgesOfAnFmFilterMoveAndAClickOnOneStillTunes()
    {
        _screen.Type("WWWWWw");
        _screen.PlayCarrier(100.3e6, frames: 5);
        double widthHz = Settings.BandwidthHz!.Value;

        // A column is 20 kHz.
        _screen.Drag(EdgeOnTheRuler(isUpper: false), -3);
        Assert.Equal(widthHz + 120e3, Settings.BandwidthHz);

        _screen.PlayCarrier(100.3e6, frames: 5);
        _screen.Click(EdgeOnTheRuler(isUpper: true));
        Assert.Equal(100.4e6, _screen.Receiver.Snapshot.FrequencyHz);
    }

    private double LevelOfCarrierAt(double offsetHz)
    {
        _screen.PlayCarrier(DialHz + offsetHz, frames: 40);
        return _screen.Receiver.Snapshot.Signal.LevelDbfs;
    }

    private Point EdgeOnTheRuler(bool isUpper)
    {
        int y = _screen.Layout.Axis.Top;
        string ruler = _screen.Terminal.Lines[y];
        return new(isUpper ? ruler.LastIndexOf('█') : ruler.IndexOf('█', StringComparison.Ordinal), y);
    }
}
