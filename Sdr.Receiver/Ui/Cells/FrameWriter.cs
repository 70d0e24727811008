namespace Sdr.Receiver.Ui.Cells;

/// <summary>Writes frames on a thread of its own, so that a slow terminal costs frames and never holds up the keys.</summary>
internal sealed class FrameWriter : IDisposable
{
    private static readonly TimeSpan LongestWaitToFinish = TimeSpan.FromMilliseconds(200);

    private readonly Stream _terminal;
    private readonly Thread _thread;
    private readonly object _gate = new();
    private ReadOnlyMemory<byte> _frame;
    private bool _isClosed;

    public FrameWriter(Stream terminal)
    {
        _terminal = terminal;
        _thread = new(WriteFrames) { IsBackground = true, Name = "terminal" };
        _thread.Start();
    }

    /// <summary>Whether the last frame has gone out.</summary>
    public bool IsReady
    {
        get
        {
            lock (_gate)
                return _frame.IsEmpty && !_isClosed;
        }
    }

    /// <summary>Whether the terminal has gone away.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>Starts writing. The bytes must stay as they are until <see cref="IsReady"/>.</summary>
    public void Send(ReadOnlyMemory<byte> frame)
    {
        lock (_gate)
        {
            _frame = frame;
            Monitor.Pulse(_gate);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.Pulse(_gate);
        }
        _thread.Join(LongestWaitToFinish);
    }

    private void WriteFrames()
    {
        try
        {
            while (WaitForFrame())
            {
                _terminal.Write(_frame.Span);
                lock (_gate)
                    _frame = default;
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            HasFailed = true;
        }
    }

    private bool WaitForFrame()
    {
        lock (_gate)
        {
            while (_frame.IsEmpty && !_isClosed)
                Monitor.Wait(_gate);
            return !_isClosed;
        }
    }
}
