using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Outputs;

/// <summary>
/// Runs a sink on a thread of its own, so that a slow disk or pipe cannot disturb the sound. What does not fit in the queue
/// is dropped and counted.
/// </summary>
internal sealed class BackgroundSink : ISink
{
    /// <summary>Blocks last 3 to 20 ms, so one channel has at least <see cref="SampleQueue.DiskStallSeconds"/>.</summary>
    public const int BlocksPerChannel = 4096;

    private readonly ISink _sink;
    private readonly BlockQueue<AudioBlock> _queue;
    private volatile bool _isStopped;
    private volatile int _writtenBlocks;

    /// <param name="sink">It is disposed when this ends.</param>
    /// <param name="ended">Runs last on the thread, with this sink and the failure that ended it, if one did.</param>
    /// <param name="mostBlocks">The longest backlog.</param>
    public BackgroundSink(ISink sink, Action<BackgroundSink, Exception?> ended, int mostBlocks = BlocksPerChannel)
    {
        _sink = sink;
        _queue = new(mostBlocks, () => new());
        Worker = new("sink", Drain, failure =>
        {
            _isStopped = true;
            ended(this, failure);
        });
    }

    public Worker Worker { get; }

    public bool IsStopped => _isStopped;

    public long DroppedFrames { get; private set; }

    public long DroppedRdsGroups { get; private set; }

    public void Write(AudioBlock block)
    {
        if (_isStopped || !_sink.Wants(block))
            return;
        if (_queue.Rent(isEssential: block.Call is { HasEnded: true }) is { } copy)
        {
            block.CopyTo(copy);
            _queue.Send(copy);
            return;
        }
        DroppedFrames += block.Frames;
        DroppedRdsGroups += block.RdsGroups.Count;
    }

    /// <summary>Returns at once. The worker then writes what is queued and finishes the sink.</summary>
    public void Dispose()
    {
        _isStopped = true;
        _queue.Complete();
    }

    /// <summary>Waits for the worker to finish. Returns false if it takes no block for this long.</summary>
    public bool WaitUnlessStalled(int milliseconds)
    {
        for (int written = _writtenBlocks; !Worker.Join(milliseconds); written = _writtenBlocks)
        {
            if (written == _writtenBlocks)
                return false;
        }
        return true;
    }

    private void Drain()
    {
        using (_sink)
        {
            while (_queue.Take() is { } block)
            {
                _sink.Write(block);
                _writtenBlocks++;
            }
        }
    }
}
