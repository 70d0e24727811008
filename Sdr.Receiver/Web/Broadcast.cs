using System.Buffers;

namespace Sdr.Receiver.Web;

/// <summary>
/// A ring of the latest messages, which one writer fills and any number of readers follow. A reader delays nobody and
/// costs no memory: one that falls a whole ring behind skips to the newest message.
/// </summary>
internal sealed class Broadcast(int depth) : IDisposable
{
    private readonly object _gate = new();
    private readonly ArrayBufferWriter<byte>[] _ring = [.. Enumerable.Range(0, depth).Select(_ => new ArrayBufferWriter<byte>())];
    private TaskCompletionSource _arrival = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _written;
    private int _readerCount;
    private bool _hasEnded;

    public bool HasReaders => Volatile.Read(ref _readerCount) > 0;

    public void Publish(ReadOnlySpan<byte> message)
    {
        lock (_gate)
        {
            ArrayBufferWriter<byte> slot = _ring[_written++ % depth];
            slot.ResetWrittenCount();
            slot.Write(message);
            Wake();
        }
    }

    /// <summary>Blocks the writer until there is someone to write for. It returns false once the broadcast has ended.</summary>
    public bool WaitForReader()
    {
        lock (_gate)
        {
            while (_readerCount == 0 && !_hasEnded)
                Monitor.Wait(_gate);
            return !_hasEnded;
        }
    }

    /// <summary>Follows the messages that are published from now on, until the result is disposed.</summary>
    public Reader Join()
    {
        lock (_gate)
        {
            _readerCount++;
            Monitor.Pulse(_gate);
            return new(this, _written);
        }
    }

    /// <summary>Readers get what is left, and then the end.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _hasEnded = true;
            Monitor.Pulse(_gate);
            Wake();
        }
    }

    private void Wake()
    {
        _arrival.SetResult();
        _arrival = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    internal sealed class Reader(Broadcast source, long position) : IDisposable
    {
        public bool HasEnded
        {
            get
            {
                lock (source._gate)
                    return source._hasEnded && position == source._written;
            }
        }

        /// <summary>Completes when there is a message to read, or the broadcast has ended.</summary>
        public Task WaitAsync()
        {
            lock (source._gate)
                return position < source._written || source._hasEnded ? Task.CompletedTask : source._arrival.Task;
        }

        /// <param name="take">Gets the next message, if there is one. It holds up the writer, so it may only copy.</param>
        public bool TryRead(Action<ReadOnlySpan<byte>> take)
        {
            lock (source._gate)
            {
                if (position == source._written)
                    return false;
                if (source._written - position > source._ring.Length)
                    position = source._written - 1;
                take(source._ring[position++ % source._ring.Length].WrittenSpan);
                return true;
            }
        }

        public void Dispose()
        {
            lock (source._gate)
                source._readerCount--;
        }
    }
}
