using System.Runtime.CompilerServices;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Ui.Cells;

/// <summary>Writes frames on a thread of its own, so that a slow terminal costs frames and never holds up the keys.</summary>
internal sealed class FrameWriter : IDisposable
{
    private static readonly TimeSpan LongestWaitToFinish = TimeSpan.FromMilliseconds(200);

    private readonly Stream _terminal;
    private readonly Worker _worker;

    /// <summary>One is being written, and the reader may not yet have returned the one before.</summary>
    private readonly BlockQueue<StrongBox<ReadOnlyMemory<byte>>> _frames = new(mostBlocks: 2, () => new());
    private volatile bool _isWriting, _isClosed, _hasFailed;

    public FrameWriter(Stream terminal)
    {
        _terminal = terminal;
        _worker = new("terminal", WriteFrames, failure => _hasFailed = failure is not null);
    }

    /// <summary>Whether the last frame has gone out.</summary>
    public bool IsReady => !_isWriting && !_isClosed;

    /// <summary>Whether the terminal has gone away.</summary>
    public bool HasFailed => _hasFailed;

    /// <summary>
    /// Starts writing. Call it only when <see cref="IsReady"/>, and leave the bytes as they are until then again.
    /// </summary>
    public void Send(ReadOnlyMemory<byte> frame)
    {
        if (frame.IsEmpty)
            return;
        StrongBox<ReadOnlyMemory<byte>> block = _frames.Rent()!;
        block.Value = frame;
        _isWriting = true;
        _frames.Send(block);
    }

    public void Dispose()
    {
        _isClosed = true;
        _frames.Complete();
        _worker.Join(LongestWaitToFinish);
    }

    private void WriteFrames()
    {
        while (_frames.Take() is { } frame && !_isClosed)
        {
            _terminal.Write(frame.Value.Span);
            _isWriting = false;
        }
    }
}
