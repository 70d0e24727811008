using System.Diagnostics;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Session;
using Sdr.Receiver.Ui.Cells;
using Sdr.Receiver.Ui.Input;
using Terminal.Gui.App;
using Terminal.Gui.Drivers;

namespace Sdr.Receiver.Ui;

/// <summary>Takes over the terminal, runs the screen in it, and gives it back however the run ends.</summary>
internal sealed class RadioScreen : IDisposable
{
    /// <summary>
    /// The longest sleeps, however few frames are wanted: while an Esc may be pending, and otherwise.
    /// </summary>
    private const int BusyMilliseconds = 34, IdleMilliseconds = 100;

    private const double BusyAfterKeySeconds = 0.5;

    /// <summary>Terminal.Gui waits for ever on a terminal that has hung up or stalled.</summary>
    private static readonly TimeSpan LongestWaitToRestore = TimeSpan.FromMilliseconds(600);

    private readonly IApplication _application;
    private readonly FrameWriter _writer = new(Console.OpenStandardOutput());
    private readonly CancellationTokenSource _closing = new();
    private readonly AutoResetEvent _keysArrived = new(false);
    private int _disposals;

    private RadioScreen()
    {
        _application = QuietInput.CreateApplication(() => _keysArrived.Set(), _closing.Token);
        AppDomain.CurrentDomain.UnhandledException += OnCrash;
    }

    /// <summary>Returns when the listener quits, the terminal goes away or <paramref name="stop"/> is cancelled.</summary>
    public static void Run(IReceiver receiver, ScreenOptions options, CancellationToken stop)
    {
        using var state = new ScreenState(receiver, options);
        using var screen = new RadioScreen();
        screen.Show(state, options.FramesPerSecond, stop);
    }

    public void Dispose()
    {
        if (Interlocked.Increment(ref _disposals) > 1)
            return;
        AppDomain.CurrentDomain.UnhandledException -= OnCrash;
        var waited = Stopwatch.StartNew();
        _closing.Cancel();
        _writer.Dispose();
        var restoring = new Worker("restore terminal", _application.Dispose);
        restoring.Join((int)Math.Max(100, (LongestWaitToRestore - waited.Elapsed).TotalMilliseconds));
    }

    private void Show(ScreenState state, double framesPerSecond, CancellationToken stop)
    {
        // Terminal.Gui paces its loop through the thread pool, which costs more than all the drawing; a plain sleep does not.
        Application.MaximumIterationsPerSecond = ushort.MaxValue;
        Driver.SizeDetection = SizeDetectionMode.Polling;
        _application.Init(DriverRegistry.Names.ANSI);

        using var view = new RadioView(state, ColorSupport.Detect(Environment.GetEnvironmentVariable));
        var clock = Stopwatch.StartNew();
        double drawnSeconds = 0, dueSeconds = 0, busyUntilSeconds = 0;
        _application.Paste += (_, paste) => view.Paste(paste.Text);
        _application.Iteration += (_, _) =>
        {
            // Otherwise Terminal.Gui hides the cursor again in every loop, and that write would wait for a slow terminal.
            _application.Driver?.SetCursorNeedsUpdate(false);
            double nowSeconds = clock.Elapsed.TotalSeconds;
            if (state.HasQuit || stop.IsCancellationRequested || _writer.HasFailed)
            {
                _application.RequestStop();
                return;
            }

            bool isDue = nowSeconds >= dueSeconds;
            if (isDue)
                dueSeconds = Math.Max(dueSeconds + 1 / framesPerSecond, nowSeconds + 0.5 / framesPerSecond);
            if ((isDue || view.IsFrameOwed) && _writer.IsReady)
            {
                _writer.Send(view.Render(nowSeconds - drawnSeconds));
                drawnSeconds = nowSeconds;
            }
            int longest = nowSeconds < busyUntilSeconds ? BusyMilliseconds : IdleMilliseconds;
            if (_keysArrived.WaitOne((int)Math.Clamp(Math.Ceiling(1000 * (dueSeconds - clock.Elapsed.TotalSeconds)), 1, longest)))
                busyUntilSeconds = clock.Elapsed.TotalSeconds + BusyAfterKeySeconds;
        };
        _application.Run(view);
    }

    /// <summary>Runs before the runtime prints the exception, so that it is printed where it can be read.</summary>
    private void OnCrash(object sender, UnhandledExceptionEventArgs crash) => Dispose();
}
