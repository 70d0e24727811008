using System.Diagnostics.CodeAnalysis;

namespace Sdr.Hardware.Streams;

/// <summary>
/// Carries pooled blocks from one thread to another. The writer never waits, and the reader neither spins nor allocates.
/// Blocks are made only as the backlog needs them.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Either thread may be the last to use the event, so it is finalised.")]
internal sealed class BlockQueue<T>(int mostBlocks, Func<T> create) where T : class
{
    private readonly Queue<T> _filled = new();
    private readonly Stack<T> _free = new();

    // Set outside the lock. A monitor's pulse would wake the reader twice: once for the pulse, and once for the lock.
    private readonly AutoResetEvent _changed = new(false);
    private int _blockCount;
    private T? _taken;
    private bool _isComplete;

    /// <summary>Whether the writer has finished and everything has been taken.</summary>
    public bool HasEnded
    {
        get
        {
            lock (_filled)
                return _isComplete && _filled.Count == 0;
        }
    }

    /// <summary>A block to fill and send; null if the backlog is at its limit, unless the block must not be dropped.</summary>
    public T? Rent(bool isEssential = false)
    {
        lock (_filled)
        {
            if (_free.TryPop(out T? block) || (_blockCount >= mostBlocks && !isEssential))
                return block;
            _blockCount++;
        }
        return create();
    }

    public void Send(T block)
    {
        lock (_filled)
            _filled.Enqueue(block);
        _changed.Set();
    }

    public void Complete()
    {
        lock (_filled)
            _isComplete = true;
        _changed.Set();
    }

    /// <summary>
    /// The next block, which is the reader's until it takes another; null at the end, or if none comes in time.
    /// </summary>
    public T? Take(int waitMilliseconds = Timeout.Infinite)
    {
        lock (_filled)
        {
            if (_taken is not null)
                _free.Push(_taken);
            if (_filled.TryDequeue(out _taken) || _isComplete || waitMilliseconds == 0)
                return _taken;
        }

        // A signal may be left over from a block that was taken without waiting.
        while (_changed.WaitOne(waitMilliseconds))
        {
            lock (_filled)
            {
                if (_filled.TryDequeue(out _taken) || _isComplete)
                    return _taken;
            }
        }
        return null;
    }
}
