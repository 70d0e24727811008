using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Sdr.Hardware.Streams;

/// <summary>
/// A bounded channel of pooled blocks, from one thread to another. The writer never waits, and the reader neither spins nor
/// allocates. Blocks are made only as the backlog needs them.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Either thread may be the last to use the event, so it is finalised.")]
internal sealed class BlockQueue<T> where T : class
{
    private readonly Channel<T> _channel;
    private readonly int _mostBlocks;
    private readonly Func<T> _create;

    /// <summary>The block that was used last is used first, while it is still in the cache.</summary>
    private readonly Stack<T> _pool = new();
    private readonly AutoResetEvent _arrived = new(false);
    private readonly Action _wake;
    private ConfiguredValueTaskAwaitable<bool>.ConfiguredValueTaskAwaiter? _arrival;
    private int _blockCount;
    private T? _taken;

    /// <param name="mostBlocks">The longest backlog. There is room for as many essential blocks again.</param>
    /// <param name="create">Makes a block.</param>
    public BlockQueue(int mostBlocks, Func<T> create)
    {
        _mostBlocks = mostBlocks;
        _create = create;
        _wake = () => _arrived.Set();

        // The writer then wakes the reader itself. The thread pool would spin for work after each block.
        _channel = Channel.CreateBounded<T>(new BoundedChannelOptions(2 * mostBlocks) { AllowSynchronousContinuations = true });
    }

    /// <summary>Whether the writer has finished and everything has been taken.</summary>
    public bool HasEnded => _channel.Reader.Completion.IsCompleted;

    /// <summary>A block to fill and send; null if the backlog is at its limit.</summary>
    public T? Rent(bool isEssential = false)
    {
        lock (_pool)
        {
            if (_pool.TryPop(out T? block) || _blockCount >= (isEssential ? 2 * _mostBlocks : _mostBlocks))
                return block;
            _blockCount++;
        }
        return _create();
    }

    /// <summary>The channel has room for every block that can be rented. Once it is complete, the block is ignored.</summary>
    public void Send(T block) => _channel.Writer.TryWrite(block);

    public void Complete() => _channel.Writer.TryComplete();

    /// <summary>
    /// The next block, which is the reader's until it takes another; null at the end, or if none comes in time.
    /// </summary>
    public T? Take(int waitMilliseconds = Timeout.Infinite)
    {
        if (_taken is not null)
        {
            lock (_pool)
                _pool.Push(_taken);
        }
        while (!_channel.Reader.TryRead(out _taken))
        {
            if (waitMilliseconds == 0 || !WaitToRead(waitMilliseconds))
                return null;
        }
        return _taken;
    }

    /// <summary>
    /// Sleeps until there may be a block. A wait that has timed out is taken up again, since cancelling allocates.
    /// </summary>
    [SuppressMessage("Reliability", "CA2012", Justification = "The task is kept until it completes, and then read once.")]
    private bool WaitToRead(int waitMilliseconds)
    {
        if (_arrival is not { } arrival)
        {
            arrival = _channel.Reader.WaitToReadAsync().ConfigureAwait(false).GetAwaiter();
            if (arrival.IsCompleted)
                return arrival.GetResult();
            _arrival = arrival;
            arrival.UnsafeOnCompleted(_wake);
        }
        if (!_arrived.WaitOne(waitMilliseconds))
            return false;
        _arrival = null;
        return arrival.GetResult();
    }
}
