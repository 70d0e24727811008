using System.Runtime.CompilerServices;
using Sdr.Hardware.Streams;
using Terminal.Gui.App;
using Terminal.Gui.Drivers;

namespace Sdr.Receiver.Ui.Input;

/// <summary>
/// Terminal.Gui's keyboard, waiting for a key on its own thread. Left to itself it waits between looks on a timer and the thread
/// pool, which costs seven wake-ups a look and more than all the drawing.
/// </summary>
internal sealed class QuietInput(Action arrived, CancellationToken closing) : AnsiInput
{
    private const int LookMilliseconds = 25, LongestWaitMilliseconds = 100;

    private bool _hasRead;

    /// <summary>An application that reads its keys this way.</summary>
    /// <param name="arrived">Called when keys have been queued.</param>
    /// <param name="closing">Ends the wait.</param>
    public static IApplication CreateApplication(Action arrived, CancellationToken closing) =>
        (IApplication)NewApplication(new AnsiComponentFactory(new QuietInput(arrived, closing)));

    public override bool Peek()
    {
        if (_hasRead)
            arrived();
        for (bool canPoll = !OperatingSystem.IsWindows(); !(_hasRead = base.Peek()) && !closing.IsCancellationRequested;)
        {
            // A terminal that has hung up is always ready, so a wait that ends early is followed by a timed one.
            if (canPoll)
                canPoll = Descriptors.WaitToRead(0, LongestWaitMilliseconds) == 0;
            else
                canPoll = !closing.WaitHandle.WaitOne(LookMilliseconds) && !OperatingSystem.IsWindows();
        }
        return _hasRead;
    }

    // Terminal.Gui 2.5 ignores the factory of a registered driver, so this internal constructor is the only way to give it one.
    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType("Terminal.Gui.App.ApplicationImpl, Terminal.Gui")]
    private static extern object NewApplication(IComponentFactory factory);
}
