using System.Diagnostics;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Ui.Cells;
using Terminal.Gui.App;
using Terminal.Gui.Drivers;

namespace Sdr.Receiver.Ui;

/// <summary>Takes over the terminal, runs the screen in it, and gives it back however the run ends.</summary>
internal sealed class RadioScreen : IDisposable
{
    /// <summary>Keys are collected at least this often, however few frames are wanted.</summary>
    private const double LeastLoopsPerSecond = 25;

    /// <summary>Terminal.Gui waits for ever on a terminal that has hung up or stalled.</summary>
    private static readonly TimeSpan LongestWaitToRestore = TimeSpan.FromMilliseconds(400);

    private readonly IApplication _application = Application.Create();
    private readonly FrameWriter _writer = new(Console.OpenStandardOutput());
    private int _disposals;

    private RadioScreen() => AppDomain.CurrentDomain.UnhandledException += OnCrash;

    /// <summary>Returns when the listener quits, the terminal goes away or <paramref name="stop"/> is cancelled.</summary>
    public static void Run(IReceiver receiver, ScreenOptions options, CancellationToken stop)
    {
        using var desk = new Desk(receiver, options);
        using var screen = new RadioScreen();
        screen.Show(desk, options.FramesPerSecond, stop);
    }

    public void Dispose()
    {
        if (Interlocked.Increment(ref _disposals) > 1)
            return;
        AppDomain.CurrentDomain.UnhandledException -= OnCrash;
        _writer.Dispose();
        var restoring = new Thread(_application.Dispose) { IsBackground = true };
        restoring.Start();
        restoring.Join(LongestWaitToRestore);
    }

    private void Show(Desk desk, double framesPerSecond, CancellationToken stop)
    {
        // A whole number of loops to a frame keeps the frames evenly spaced.
        double loopsPerSecond = Math.Ceiling(framesPerSecond * Math.Ceiling(LeastLoopsPerSecond / framesPerSecond));
        Application.MaximumIterationsPerSecond = (ushort)loopsPerSecond;
        Driver.SizeDetection = SizeDetectionMode.Polling;
        _application.Init(DriverRegistry.Names.ANSI);

        using var view = new RadioView(desk, ColorSupport.Detect(Environment.GetEnvironmentVariable));
        long lastFrame = Stopwatch.GetTimestamp();
        _application.Paste += (_, paste) => view.Paste(paste.Text);

        // Timers run at the end of each loop, after the keys, so a key shows its effect at once.
        _application.AddTimeout(TimeSpan.FromMilliseconds(1), () =>
        {
            long now = Stopwatch.GetTimestamp();
            double elapsedSeconds = Stopwatch.GetElapsedTime(lastFrame, now).TotalSeconds;
            if (desk.HasQuit || stop.IsCancellationRequested || _writer.HasFailed)
            {
                _application.RequestStop();
            }
            else if ((view.IsFrameOwed || elapsedSeconds + 0.5 / loopsPerSecond >= 1 / framesPerSecond) && _writer.IsReady)
            {
                lastFrame = now;
                _writer.Send(view.Render(elapsedSeconds));
            }
            return true;
        });
        _application.Run(view);
    }

    /// <summary>Runs before the runtime prints the exception, so that it is printed where it can be read.</summary>
    private void OnCrash(object sender, UnhandledExceptionEventArgs crash) => Dispose();
}
