using System.Drawing;
using Sdr.Receiver.Session;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Ui;
using Sdr.Receiver.Ui.Cells;
using Terminal.Gui.App;
using Terminal.Gui.Drivers;
using Terminal.Gui.Input;
using Terminal.Gui.Testing;
using Region = Sdr.Receiver.Bands.Region;

namespace Sdr.Tests.Receiver.Ui;

/// <summary>
/// The real screen in Terminal.Gui with no terminal. Keys go in through the toolkit, and time passes only when told to.
/// </summary>
internal sealed class HeadlessScreen : IDisposable
{
    /// <summary>Terminal.Gui has static state, so its tests run one at a time.</summary>
    public const string Collection = "Terminal.Gui";

    private readonly IApplication _application;
    private readonly RadioView _view;
    private readonly SessionToken _run;

    public HeadlessScreen(int width = 80, int height = 24, ColorDepth depth = ColorDepth.True,
        Action<string>? prepareFolder = null)
    {
        // Otherwise Terminal.Gui would take over the terminal that the tests were started from.
        Environment.SetEnvironmentVariable("DisableRealDriverIO", "1");
        prepareFolder?.Invoke(Folder.Path);
        State = new(Receiver, new(Region.Europe, new(Folder.Path), new(Folder.Path)) { SourceKind = "scripted" });
        _view = new(State, depth);
        _application = Application.Create().Init(DriverRegistry.Names.ANSI);
        _run = _application.Begin(_view)!;
        Resize(width, height);
    }

    public TempFolder Folder { get; } = new();

    public ScriptedReceiver Receiver { get; } = new();

    public ScreenState State { get; }

    public TerminalModel Terminal { get; private set; } = new(1, 1);

    public string Text => Terminal.Text;

    public ScreenLayout Layout => ScreenLayout.For(Terminal.Rows[0].Length, Terminal.Rows.Count);

    public IReadOnlyList<Bookmark> SavedBookmarks => new BookmarkStore(Folder.Path).All;

    public void Resize(int width, int height)
    {
        _application.Driver!.SetScreenSize(width, height);
        _application.LayoutAndDraw();
        Terminal = new(width, height);
        Wait(0);
    }

    /// <summary>Lets time pass and shows one frame. Returns its size in bytes.</summary>
    public int Wait(double seconds)
    {
        ReadOnlyMemory<byte> frame = _view.Render(seconds);
        Terminal.Feed(frame);
        return frame.Length;
    }

    public void Press(params Key[] keys)
    {
        foreach (Key key in keys)
        {
            _application.InjectKey(key);
            Wait(0);
        }
    }

    /// <summary>A line feed is Enter.</summary>
    public void Type(string text) => Press([.. text.Select(character => character == '\n' ? Key.Enter : new Key(character))]);

    public void Mouse(Point at, MouseFlags flags)
    {
        _application.InjectMouse(new() { ScreenPosition = at, Flags = flags });
        Wait(0);
    }

    public void Click(Point at)
    {
        Mouse(at, MouseFlags.LeftButtonPressed);
        Mouse(at, MouseFlags.LeftButtonReleased);
    }

    public Point Find(string text)
    {
        int y = Array.FindIndex(Terminal.Lines, line => line.Contains(text, StringComparison.Ordinal));
        Assert.True(y >= 0, $"'{text}' is not on the screen:\n{Text}");
        return new(Terminal.Lines[y].IndexOf(text, StringComparison.Ordinal), y);
    }

    public void Shows(params string[] texts) => Array.ForEach(texts, text => Find(text));

    public void Change(Func<ReceiverSnapshot, ReceiverSnapshot> change)
    {
        Receiver.Snapshot = change(Receiver.Snapshot);
        Wait(1);
    }

    /// <summary>Plays a carrier over faint noise for some frames, a tenth of a second apart.</summary>
    public void PlayCarrier(double frequencyHz, int frames, double secondsOfSamples = 0.01)
    {
        const double Rate = ScriptedReceiver.RateHz;
        var samples = new IqArray(Signals.WithNoise(
            Signals.Carrier(secondsOfSamples, Rate, frequencyHz - Receiver.Snapshot.Band.CenterHz, 0.1), 50, Rate,
                Rate, seed: 1));
        for (int frame = 0; frame < frames; frame++)
        {
            Receiver.Play(samples);
            Wait(0.1);
        }
    }

    public void Dispose()
    {
        _application.End(_run);
        _view.Dispose();
        _application.Dispose();
        State.Dispose();
        Folder.Dispose();
    }
}
