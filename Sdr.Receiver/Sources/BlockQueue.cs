using System.Threading.Channels;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Sources;

/// <summary>
/// Carries samples from one thread to another in pooled blocks. The writer never waits: what does not fit is dropped,
/// and the next block says how much. Blocks are made only as the backlog needs them.
/// </summary>
internal sealed class BlockQueue
{
    /// <summary>How long a disk may stall without loss.</summary>
    public const double DiskStallSeconds = 8;

    private const long LargestBytes = 512L << 20;

    private readonly Channel<SampleBlock> _filled;
    private readonly Channel<SampleBlock> _free;
    private readonly WakeSignal _wake = new();
    private readonly int _bytesPerSample;
    private readonly int _blockBytes;
    private int _unmadeBlocks;
    private SampleBlock? _filling;
    private SampleBlock? _taken;
    private long _unmarkedLoss;
    private long _droppedSamples;
    private volatile bool _isComplete;

    /// <param name="bytesPerSample">Samples are never split.</param>
    /// <param name="sampleRateHz">How fast they come.</param>
    /// <param name="seconds">The backlog that it is sure to hold, up to a cap on memory.</param>
    public BlockQueue(int bytesPerSample, double sampleRateHz, double seconds)
    {
        _bytesPerSample = bytesPerSample;
        _blockBytes = SampleBlock.UsualBytes(bytesPerSample, sampleRateHz);

        // A block is sent as soon as it is half full.
        _unmadeBlocks = 2 + (int)(Math.Min(2 * seconds * sampleRateHz * bytesPerSample, LargestBytes) / _blockBytes);
        _filled = Channel.CreateBounded<SampleBlock>(_unmadeBlocks);
        _free = Channel.CreateBounded<SampleBlock>(_unmadeBlocks);
    }

    public long DroppedSamples => Volatile.Read(ref _droppedSamples);

    /// <summary>Whether the writer has finished and everything has been taken.</summary>
    public bool HasEnded => _isComplete && _filled.Reader.Count == 0;

    public void Write(ReadOnlySpan<byte> samples, double centerHz = 0, long lostSamples = 0)
    {
        _unmarkedLoss += lostSamples;
        while (!samples.IsEmpty)
        {
            if (_filling?.Accepts(centerHz, _unmarkedLoss) != true && !BeginBlock(centerHz))
            {
                _unmarkedLoss += samples.Length / _bytesPerSample;
                Interlocked.Add(ref _droppedSamples, samples.Length / _bytesPerSample);
                return;
            }
            samples = _filling!.Append(samples);
        }
        if (2 * _filling?.Length >= _blockBytes)
            Flush();
    }

    /// <summary>Sends a block that is only partly full.</summary>
    public void Flush()
    {
        if (_filling is null)
            return;
        _filled.Writer.TryWrite(_filling);
        _filling = null;
        _wake.Set();
    }

    public void Complete()
    {
        Flush();
        _isComplete = true;
        _wake.Set();
    }

    /// <summary>
    /// The next block, which is the reader's until it takes another; null at the end, or if none comes in time.
    /// </summary>
    public SampleBlock? Take(int waitMilliseconds = Timeout.Infinite)
    {
        if (_taken is not null)
            _free.Writer.TryWrite(_taken);
        while (!_filled.Reader.TryRead(out _taken))
        {
            if (HasEnded || !_wake.Wait(waitMilliseconds))
                break;
        }
        return _taken;
    }

    private bool BeginBlock(double centerHz)
    {
        Flush();
        if (!_free.Reader.TryRead(out _filling))
        {
            if (_unmadeBlocks == 0)
                return false;
            _unmadeBlocks--;
            _filling = new SampleBlock(_blockBytes);
        }
        _filling.Begin(centerHz, _unmarkedLoss);
        _unmarkedLoss = 0;
        return true;
    }
}
