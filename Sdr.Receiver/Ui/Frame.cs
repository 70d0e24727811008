using System.Drawing;
using Sdr.Receiver.Ui.Cells;

namespace Sdr.Receiver.Ui;

/// <summary>What a part of the screen does with the mouse.</summary>
/// <param name="Area">Where it is.</param>
/// <param name="Click">Takes the column that was clicked.</param>
/// <param name="Wheel">Takes 1 for up and -1 for down.</param>
internal readonly record struct Hotspot(Rectangle Area, Action<int>? Click, Action<int>? Wheel);

/// <summary>
/// One picture in the making. Whatever draws a thing also says what the mouse does to it, so the two cannot drift apart.
/// </summary>
internal sealed class Frame(Theme theme)
{
    private readonly List<Hotspot> _hotspots = [];

    public Canvas Canvas { get; } = new();

    public Theme Theme { get; set; } = theme;

    public void Deconstruct(out Canvas canvas, out Theme theme) => (canvas, theme) = (Canvas, Theme);

    public void Begin(int width, int height)
    {
        Canvas.Resize(width, height);
        Canvas.Clear(Theme.Plot.Text);
        _hotspots.Clear();
    }

    /// <summary>Later hotspots lie over earlier ones.</summary>
    public void Add(Hotspot hotspot) => _hotspots.Add(hotspot);

    public void OnClick(Rectangle area, Action click) => Add(new(area, _ => click(), null));

    /// <summary>A click moves a setting on, and the wheel moves it either way.</summary>
    public void OnAdjust(Rectangle area, Action<int> change) => Add(new(area, _ => change(1), change));

    public void Click(Point at) =>
        _hotspots.FindLast(spot => spot.Click is not null && spot.Area.Contains(at)).Click?.Invoke(at.X);

    public void Wheel(Point at, int direction) =>
        _hotspots.FindLast(spot => spot.Wheel is not null && spot.Area.Contains(at)).Wheel?.Invoke(direction);
}
