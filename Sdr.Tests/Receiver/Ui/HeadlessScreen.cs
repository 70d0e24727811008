using System.Drawing;
using System.Numerics;
using Sdr.Dsp;
using Sdr.Hardware;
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
/// The real screen in Terminal.Gui with no terminal, on the real session and the demo band. Keys go in through the toolkit,
/// and time passes only when told to.
/// </summary>
internal sealed class HeadlessScreen : IDisposable
{
    /// <summary>Terminal.Gui has static state, so its tests run one at a time.</summary>
    public const string Collection = "Terminal.Gui";

    private readonly IApplication _application;
    private readonly RadioView _view;
    private readonly SessionToken _run;

    public HeadlessScreen(int width = 80, int height = 24, ColorDepth depth = ColorDepth.True,
        Action<string>? prepareFolder = null, ISampleSource? source = null, Func<ReceiverOptions, ReceiverOptions>? change = null)
    {
        // Otherwise Terminal.Gui would take over the terminal that the tests were started from.
        Environment.SetEnvironmentVariable("DisableRealDriverIO", "1");
        prepareFolder?.Invoke(Folder.Path);
        var options = new ReceiverOptions(new(100.3e6, new(Mode.Wfm) { DecodeRds = true }), Region.Europe)
        {
            Folder = Folder.Path,
            Notices = Notices,
            Setup = source is null ? new("demo", new()) : null,
        };
        Receiver = new(source ?? new SteppedDemo(100.6e6), change?.Invoke(options) ?? options);
        State = new(Receiver, new(Region.Europe, new(Folder.Path), new(Folder.Path))
        {
            FindRadios = () => new([new("rtlsdr", "A dongle")], []),
        });
        _view = new(State, depth);
        _application = Application.Create().Init(DriverRegistry.Names.ANSI);
        _run = _application.Begin(_view)!;
        Resize(width, height);
    }

    public TempFolder Folder { get; } = new();

    public NoticeLog Notices { get; } = new();

    public SteppedSession Receiver { get; }

    public ScreenState State { get; }

    public TerminalModel Terminal { get; private set; } = new(1, 1);

    public int LastFrameBytes { get; private set; }

    public string Text => Terminal.Text;

    public ScreenLayout Layout => ScreenLayout.For(Terminal.Rows[0].Length, Terminal.Rows.Count, State.Audio.IsShown);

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

    public void Drag(Point start, int columns)
    {
        Point to = start with { X = start.X + columns };
        Mouse(start, MouseFlags.LeftButtonPressed);
        Mouse(to, MouseFlags.LeftButtonPressed | MouseFlags.PositionReport);
        Mouse(to, MouseFlags.LeftButtonReleased);
    }

    public Point Find(string text)
    {
        int y = Array.FindIndex(Terminal.Lines, line => line.Contains(text, StringComparison.Ordinal));
        Assert.True(y >= 0, $"'{text}' is not on the screen:\n{Text}");
        return new(Terminal.Lines[y].IndexOf(text, StringComparison.Ordinal), y);
    }

    public void Shows(params string[] texts) => Array.ForEach(texts, text => Find(text));

    public void Overlay(Func<ReceiverSnapshot, ReceiverSnapshot> change)
    {
        Receiver.Overlay = change;
        Wait(1);
    }

    /// <summary>Plays the demo band wherever the receiver is tuned, a tenth of a second to a frame.</summary>
    public void PlayUntil(Func<bool> isDone)
    {
        for (int frame = 0; !isDone(); frame++)
        {
            Assert.True(frame < 300, Text);
            for (int block = 0; block < 5; block++)
                Receiver.Step();
            Wait(0.1);
        }
    }

    public void PlayUntilShown(params string[] texts) =>
        PlayUntil(() => texts.All(text => Text.Contains(text, StringComparison.Ordinal)));

    /// <summary>Plays a carrier over faint noise, in place of the demo band, for some frames a tenth of a second apart.</summary>
    public void PlayCarrier(double frequencyHz, int frames, double secondsOfSamples = SteppedDemo.BlockSeconds, int seed = 1)
    {
        const double Rate = SteppedDemo.RateHz;
        Complex[] carrier = Signals.Carrier(secondsOfSamples, Rate, frequencyHz - Receiver.Radio.CenterHz, 0.1);
        Complex[][] blocks =
            [.. Signals.WithNoise(carrier, 50, Rate, Rate, seed).Chunk((int)(Rate * SteppedDemo.BlockSeconds))];
        for (int frame = 0; frame < frames; frame++)
        {
            foreach (Complex[] block in blocks)
                Receiver.Step(block);
            LastFrameBytes = Wait(0.1);
        }
    }

    public void Dispose()
    {
        _application.End(_run);
        _view.Dispose();
        _application.Dispose();
        State.Dispose();
        Receiver.Dispose();
        Folder.Dispose();
    }
}
