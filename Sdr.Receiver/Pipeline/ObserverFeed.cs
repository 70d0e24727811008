using Sdr.Dsp;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Pipeline;

/// <summary>
/// Gives the observers one copy of the samples, on one thread. When they are late they miss some, and are told.
/// </summary>
internal sealed class ObserverFeed(Action<Notice> tell) : IDisposable
{
    private const int Depth = 12;
    private const int StopMilliseconds = 200;

    private readonly BlockQueue<StoredIqBlock> _queue = new(Depth, () => new());
    private readonly Lock _gate = new();
    private volatile Attachment[] _attachments = [];
    private Worker? _worker;
    private StoredIqBlock? _next;
    private bool _isUnbroken;

    /// <summary>Disposing the result detaches the observer, which may still finish the block that it has.</summary>
    public IDisposable Attach(IBandObserver observer)
    {
        var attachment = new Attachment(this, observer);
        lock (_gate)
        {
            _attachments = [.. _attachments, attachment];
            _worker ??= new("observer", Feed, _ => { });
        }
        return attachment;
    }

    /// <summary>Memory in which the next block may be made, to spare a copy. Null if the observers will not get it.</summary>
    public IqBuffer? Reserve() => (_next ??= _attachments.Length == 0 ? null : _queue.Rent())?.Buffer;

    /// <summary>Hands over the block that <see cref="Reserve"/> was called for. The caller has finished with it.</summary>
    public void Offer(IqBlock block)
    {
        if (_next is not null)
        {
            _next.Set(block with { IsContinuous = block.IsContinuous && _isUnbroken });
            _queue.Send(_next);
        }
        (_isUnbroken, _next) = (_next is not null, null);
    }

    public void Dispose()
    {
        _attachments = [];
        _queue.Complete();
        _worker?.Join(StopMilliseconds);
    }

    private void Feed()
    {
        while (_queue.Take() is { Block: var block })
        {
            foreach (Attachment attachment in _attachments)
            {
                try
                {
                    attachment.Observer.Observe(block.Samples, block.Band, block.IsContinuous && attachment.HasBegun);
                    attachment.HasBegun = true;
                }
                catch (Exception failure) when (failure is not OutOfMemoryException)
                {
                    attachment.Dispose();
                    tell(new($"{attachment.Observer.GetType().Name} has stopped: {failure.Message}", IsProblem: true));
                }
            }
        }
    }

    private sealed class Attachment(ObserverFeed feed, IBandObserver observer) : IDisposable
    {
        public IBandObserver Observer => observer;

        public bool HasBegun { get; set; }

        public void Dispose()
        {
            lock (feed._gate)
                feed._attachments = Array.FindAll(feed._attachments, other => other != this);
        }
    }
}
