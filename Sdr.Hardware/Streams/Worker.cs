using System.Runtime.ExceptionServices;

namespace Sdr.Hardware.Streams;

/// <summary>A thread whose failure is kept for its owner, so that it cannot end the process with files unfinished.</summary>
internal sealed class Worker
{
    private readonly Thread _thread;
    private volatile Exception? _failure;

    /// <param name="name">What a debugger or <c>top -H</c> shows.</param>
    /// <param name="work">Starts at once. Being cancelled is no failure.</param>
    /// <param name="ended">Runs last on the same thread, with the failure if there was one.</param>
    public Worker(string name, Action work, Action<Exception?>? ended = null)
    {
        _thread = new Thread(() => Run(work, ended)) { Name = name, IsBackground = true };
        _thread.Start();
    }

    public bool IsRunning => _thread.IsAlive;

    public bool Join(int milliseconds = Timeout.Infinite) => _thread.Join(milliseconds);

    public void ThrowIfFailed()
    {
        if (_failure is { } failure)
            ExceptionDispatchInfo.Throw(failure);
    }

    private void Run(Action work, Action<Exception?>? ended)
    {
        try
        {
            work();
        }
        catch (Exception failure)
        {
            _failure = failure is OperationCanceledException ? null : failure;
        }
        ended?.Invoke(_failure);
    }
}
