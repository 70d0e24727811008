using System.Drawing;
using Sdr.Receiver.Ui.Cells;

namespace Sdr.Receiver.Ui;

/// <summary>What a part of the screen does with the mouse.</summary>
/// <param name="Area">Where it is.</param>
/// <param name="Click">Takes the column that was clicked.</param>
/// <param name="Wheel">Takes 1 for up and -1 for down.</param>
/// <param name="Grab">Starts a drag, and returns what takes the columns moved since the press.</param>
internal readonly record struct Hotspot(Rectangle Area, Action<int>? Click, Action<int>? Wheel, Func<Action<int>>? Grab = null);

/// <summary>
/// One picture in the making. Whatever draws a thing also says what the mouse does to it, so the two cannot drift apart.
/// </summary>
internal sealed class Frame(Theme theme)
{
    private readonly List<Hotspot> _hotspots = [];
    private (Hotspot Spot, int StartX, Action<int>? Move)? _held;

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

    /// <summary>A press is a click at once, unless it may turn out to be a drag.</summary>
    public void Press(Point at)
    {
        Hotspot pressed = _hotspots.FindLast(spot => spot.Click is not null && spot.Area.Contains(at));
        _held = pressed.Grab is null ? null : (pressed, at.X, null);
        if (_held is null)
            pressed.Click?.Invoke(at.X);
    }

    public void Drag(Point at)
    {
        if (_held is not var (spot, startX, move) || (move is null && at.X == startX))
            return;
        _held = (spot, startX, move ??= spot.Grab!());
        move(at.X - startX);
    }

    public void Release()
    {
        if (_held is (var spot, var startX, null))
            spot.Click!(startX);
        _held = null;
    }

    public void Wheel(Point at, int direction) =>
        _hotspots.FindLast(spot => spot.Wheel is not null && spot.Area.Contains(at)).Wheel?.Invoke(direction);
}
