using System.Runtime.CompilerServices;
using Terminal.Gui.App;
using Terminal.Gui.Drivers;

namespace Sdr.Receiver.Ui.Input;

/// <summary>
/// Terminal.Gui's keyboard, waiting for a key on its own thread. Left to itself it waits between looks on a timer and the thread
/// pool, which costs seven wake-ups a look and more than all the drawing.
/// </summary>
internal sealed class QuietInput(CancellationToken closing) : AnsiInput
{
    private const int LookMilliseconds = 25;

    /// <summary>An application that reads its keys this way until <paramref name="closing"/> is cancelled.</summary>
    public static IApplication CreateApplication(CancellationToken closing) =>
        (IApplication)NewApplication(new AnsiComponentFactory(new QuietInput(closing)));

    public override bool Peek()
    {
        while (!base.Peek())
        {
            if (closing.WaitHandle.WaitOne(LookMilliseconds))
                return false;
        }
        return true;
    }

    // Terminal.Gui 2.5 ignores the factory of a registered driver, so this internal constructor is the only way to give it one.
    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType("Terminal.Gui.App.ApplicationImpl, Terminal.Gui")]
    private static extern object NewApplication(IComponentFactory factory);
}
