using Sdr.Hardware.Streams;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Pipeline;

/// <summary>
/// Gives an observer its own copy of the samples on its own thread. When it is late it misses some, and is told.
/// </summary>
internal sealed class ObserverFeed : IDisposable
{
    private const int Depth = 12;
    private const int StopMilliseconds = 200;

    private readonly BlockQueue<StoredIqBlock> _queue = new(Depth, () => new());
    private readonly Worker _worker;
    private bool _isUnbroken;
    private volatile bool _isDisposed;

    public ObserverFeed(IBandObserver observer, Action<Notice> tell) => _worker = new("observer", () => Feed(observer), failure =>
    {
        if (failure is not null)
            tell(new($"{observer.GetType().Name} has stopped: {failure.Message}", IsProblem: true));
    });

    public bool IsDisposed => _isDisposed;

    public void Offer(IqBlock block)
    {
        StoredIqBlock? copy = _isDisposed ? null : _queue.Rent();
        if (copy is not null)
        {
            copy.Set(block with { IsContinuous = block.IsContinuous && _isUnbroken });
            _queue.Send(copy);
        }
        _isUnbroken = copy is not null;
    }

    public void Dispose()
    {
        _isDisposed = true;
        _queue.Complete();
        _worker.Join(StopMilliseconds);
    }

    private void Feed(IBandObserver observer)
    {
        while (_queue.Take() is { Block: var block } && !_isDisposed)
            observer.Observe(block.Samples, block.Band, block.IsContinuous);
    }
}
