using System.Threading.Channels;
using Sdr.Dsp;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Pipeline;

/// <summary>
/// Gives an observer its own copy of the samples on its own thread. When it is late it misses some, and is told.
/// </summary>
internal sealed class ObserverFeed : IDisposable
{
    private const int Depth = 12;
    private const int StopMilliseconds = 200;

    private readonly Channel<Copy> _filled = Channel.CreateBounded<Copy>(Depth);
    private readonly Channel<Copy> _free = Channel.CreateBounded<Copy>(Depth);
    private readonly WakeSignal _wake = new();
    private readonly Worker _worker;
    private int _unmadeCopies = Depth;
    private bool _isUnbroken;
    private volatile bool _isDisposed;

    public ObserverFeed(IBandObserver observer, Action<Notice> tell) => _worker = new("observer", () => Feed(observer), failure =>
    {
        if (failure is not null)
            tell(new($"{observer.GetType().Name} has stopped: {failure.Message}", IsProblem: true));
    });

    public bool IsDisposed => _isDisposed;

    public void Offer(IqSpan samples, Band band, bool isContinuous)
    {
        if (!_free.Reader.TryRead(out Copy? copy) && _unmadeCopies > 0)
        {
            copy = new Copy();
            _unmadeCopies--;
        }
        if (copy is not null)
        {
            samples.CopyTo(copy.Samples.First(samples.Length));
            copy.Length = samples.Length;
            copy.Band = band;
            copy.IsContinuous = isContinuous && _isUnbroken;
            _filled.Writer.TryWrite(copy);
            _wake.Set();
        }
        _isUnbroken = copy is not null;
    }

    public void Dispose()
    {
        _isDisposed = true;
        _wake.Set();
        _worker.Join(StopMilliseconds);
    }

    private void Feed(IBandObserver observer)
    {
        while (!_isDisposed)
        {
            if (!_filled.Reader.TryRead(out Copy? copy))
            {
                _wake.Wait(Timeout.Infinite);
                continue;
            }
            observer.Observe(copy.Samples.First(copy.Length), copy.Band, copy.IsContinuous);
            _free.Writer.TryWrite(copy);
        }
    }

    private sealed class Copy
    {
        public IqBuffer Samples { get; } = new();

        public int Length { get; set; }

        public Band Band { get; set; }

        public bool IsContinuous { get; set; }
    }
}
