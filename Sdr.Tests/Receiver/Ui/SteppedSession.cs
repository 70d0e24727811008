using System.Numerics;
using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Session;
using Sdr.Tests.Receiver.Session;

namespace Sdr.Tests.Receiver.Ui;

/// <summary>The real session, which a test can step a block at a time and wait for, observers included.</summary>
internal sealed class SteppedSession : IReceiver, IDisposable
{
    private readonly List<CountingObserver> _observers = [];
    private readonly CapturingSpeaker _speaker = new();
    private readonly RadioSwitch _session;
    private volatile ISampleSource _source;
    private int _steps;

    public SteppedSession(ISampleSource source, ReceiverOptions options)
    {
        _source = source;
        _session = new(source, _speaker, options, (setup, _) =>
        {
            Assert.True(Radio.IsClosed, "A radio can be open only once.");
            return (SteppedDemo)(_source = new SteppedDemo(100e6, setup.Options));
        });
    }

    public SteppedDemo Radio => (SteppedDemo)_source;

    public int ObserverCount => _observers.Count;

    public float[] Heard => _speaker.Heard;

    /// <summary>Shows the screen readings that the demo band cannot produce.</summary>
    public Func<ReceiverSnapshot, ReceiverSnapshot> Overlay { get; set; } = snapshot => snapshot;

    public ReceiverSnapshot Snapshot => Overlay(_session.Snapshot);

    public string? Send(ReceiverCommand command) => _session.Send(command);

    public IDisposable Attach(IBandObserver observer)
    {
        var counted = new CountingObserver(observer, _observers);
        _observers.Add(counted);
        counted.Attachment = _session.Attach(counted);
        return counted;
    }

    /// <inheritdoc cref="SteppedDemo.Step"/>
    public void Step(ReadOnlySpan<Complex> samples = default)
    {
        int[] seen = [.. _observers.Select(observer => observer.Blocks)];
        bool isLive = Snapshot.Timeline.IsLive;
        Radio.Step(samples);
        _steps++;
        Assert.True(SpinWait.SpinUntil(
            () => isLive ? _observers.Index().All(entry => entry.Item.Blocks > seen[entry.Index])
                : Snapshot.Timeline.LengthSeconds > (_steps - 0.5) * SteppedDemo.BlockSeconds,
            ChildProcess.Patience));
    }

    public void Dispose()
    {
        _session.Dispose();
        _source.Dispose();
        _speaker.Dispose();
        _session.ThrowIfFailed();
    }

    private sealed class CountingObserver(IBandObserver observer, List<CountingObserver> attached) : IBandObserver, IDisposable
    {
        private int _blocks;

        public int Blocks => Volatile.Read(ref _blocks);

        public IDisposable? Attachment { get; set; }

        public void Dispose()
        {
            attached.Remove(this);
            Attachment?.Dispose();
        }

        public void Observe(IqSpan samples, Band band, bool isContinuous)
        {
            observer.Observe(samples, band, isContinuous);
            Interlocked.Increment(ref _blocks);
        }
    }
}
