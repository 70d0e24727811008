using System.Numerics;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Channels;

/// <summary>
/// The half of fast convolution that all channels share: one forward FFT of each block of the span, for overlap-save. Each tuner
/// takes its own bins with a <see cref="ChannelTap"/>. The last blocks are kept, so a tuner that <see cref="BandActivity"/> wakes
/// still gets the start of the call. Tuners only read, so they may run in parallel, but not during <see cref="Process"/>.
/// </summary>
internal sealed class Channelizer
{
    /// <summary>The blocks by which every tuner trails the newest one: 60 to 120 ms.</summary>
    public const int LookAheadBlocks = 16;

    /// <summary>Wider bins make the FFT cheaper, but the edges of each channel's filter wider.</summary>
    private const double WidestBinHz = 200;
    private const int LeastLength = 64;

    private readonly Fft _fft;
    private readonly IqBuffer _input = new();
    private readonly BandActivity _activity;
    private readonly List<Block> _blocks = [];
    private readonly Stack<Block> _spareBlocks = [];
    private long _oldestBlock;
    private int _filled;

    public Channelizer(double sampleRateHz)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(sampleRateHz);
        SampleRateHz = sampleRateHz;
        _fft = new(Math.Max(LeastLength, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(sampleRateHz / WidestBinHz))));
        _activity = new(Length);
        _filled = Margin;
    }

    public double SampleRateHz { get; }

    /// <summary>The number of bins.</summary>
    public int Length => _fft.Length;

    public double BinHz => SampleRateHz / Length;

    /// <summary>
    /// Block b yields the samples from b × Hop on, and overlaps its neighbours by an eighth of its length at each end.
    /// </summary>
    public int Hop => Length - 2 * Margin;

    /// <summary>The most by which a tuner's own stages trail the samples.</summary>
    public double LongestLagSeconds => (LookAheadBlocks + BandActivity.BlocksPerSurvey + 1.0) * Hop / SampleRateHz;

    /// <summary>The samples taken so far.</summary>
    public long Position { get; private set; }

    /// <summary>Of the samples so far, how many the tuners have not yet been told of. Their blocks are kept meanwhile.</summary>
    public int WaitingSamples { get; set; }

    private int Margin => Length / 8;

    /// <summary>How many blocks are complete once this many samples have come.</summary>
    public long BlocksBefore(long position) => Math.Max(0, position - Margin) / Hop;

    /// <summary>Bin 0 is 0 Hz and the upper half is negative.</summary>
    public IqSpan BinsOf(long block) => BandActivity.BinsIn(BlockAt(block).PaddedBins, Length);

    /// <summary>The cells' powers at the last block of a survey.</summary>
    public ReadOnlySpan<float> SurveyEndingAt(long block) => BlockAt(block).Survey;

    /// <summary>Takes the next samples, and leaves them as they are. Each tuner must then be given them too.</summary>
    public void Process(IqSpan samples)
    {
        long firstNeeded = BlocksBefore(Position - WaitingSamples) - LookAheadBlocks - BandActivity.BlocksPerSurvey;
        for (; _oldestBlock < firstNeeded; _oldestBlock++)
        {
            _spareBlocks.Push(_blocks[0]);
            _blocks.RemoveAt(0);
        }
        Position += samples.Length;

        // Only a block that begins in the samples of an earlier call is gathered. The others are transformed where they lie.
        IqSpan input = _input.First(Length);
        int start = -_filled;
        for (; start + Length <= samples.Length; start += Hop)
        {
            if (start >= 0)
            {
                Transform(samples.Slice(start, Length));
                continue;
            }
            samples[..(start + Length)].CopyTo(input[-start..]);
            Transform(input);
            input[Math.Min(Hop, -start)..-start].CopyTo(input);
        }
        samples[Math.Max(start, 0)..].CopyTo(input[Math.Max(-start, 0)..]);
        _filled = samples.Length - start;
    }

    private void Transform(IqSpan input)
    {
        Block block = _spareBlocks.TryPop(out Block? spare) ? spare : new(new(), new float[_activity.CellCount]);
        _blocks.Add(block);
        _fft.Forward(input, BandActivity.BinsIn(block.PaddedBins, Length));
        _activity.Add(block.PaddedBins, block.Survey);
    }

    private Block BlockAt(long block) => block >= _oldestBlock && block < _oldestBlock + _blocks.Count
        ? _blocks[(int)(block - _oldestBlock)]
        : throw new InvalidOperationException("A tuner is out of step with its channeliser, which must get each block first.");

    private sealed record Block(IqBuffer PaddedBins, float[] Survey);
}
