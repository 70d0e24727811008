using System.Runtime.ExceptionServices;

namespace Sdr.Hardware.Streams;

/// <summary>
/// The one way to start a thread. Its failure is kept for its owner, so that it cannot end the process with files unfinished.
/// </summary>
internal sealed class Worker
{
    private readonly Thread _thread;
    private volatile Exception? _failure;

    /// <param name="name">What a debugger or <c>top -H</c> shows.</param>
    /// <param name="work">Starts at once. Being cancelled is no failure.</param>
    /// <param name="ended">Runs last on the same thread, with the failure if there was one.</param>
    /// <param name="priority">Where the system heeds it.</param>
    public Worker(string name, Action work, Action<Exception?>? ended = null, ThreadPriority priority = ThreadPriority.Normal)
    {
        _thread = new Thread(() => Run(work, ended)) { Name = name, IsBackground = true, Priority = priority };
        _thread.Start();
    }

    public bool IsRunning => _thread.IsAlive;

    public bool Join(int milliseconds = Timeout.Infinite) => _thread.Join(milliseconds);

    public bool Join(TimeSpan patience) => _thread.Join(patience);

    public void ThrowIfFailed()
    {
        if (_failure is { } failure)
            ExceptionDispatchInfo.Throw(failure);
    }

    private void Run(Action work, Action<Exception?>? ended)
    {
        KeepFailureOf(work);
        KeepFailureOf(() => ended?.Invoke(_failure));
    }

    private void KeepFailureOf(Action action)
    {
        try
        {
            action();
        }
        catch (Exception failure)
        {
            _failure ??= failure is OperationCanceledException ? null : failure;
        }
    }
}
