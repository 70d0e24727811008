using Sdr.Dsp;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Stations;

/// <summary>A run of decoded samples with no break in it, long enough to be worth handing to another thread.</summary>
internal sealed class BandChunk
{
    private readonly IqBuffer _buffer = new();

    public int Length { get; private set; }

    public IqSpan Samples => _buffer.First(Length);

    public Band Band { get; private set; }

    public bool IsContinuous { get; private set; }

    /// <summary>The length of all the chunks before it.</summary>
    public double StartSeconds { get; private set; }

    /// <summary>All the time that has been missing from the source so far.</summary>
    public double LostSeconds { get; private set; }

    public void Begin(IqReader iq, double startSeconds, int capacity)
    {
        Length = 0;
        Band = iq.Band;
        IsContinuous = iq.IsContinuous;
        StartSeconds = startSeconds;
        LostSeconds = iq.LostSeconds;
        _buffer.First(capacity);
    }

    public void Append(IqSpan samples)
    {
        Length += samples.Length;
        samples.CopyTo(Samples[^samples.Length..]);
    }
}

/// <summary>
/// Decodes a source once for many readers, and keeps its last moments, so that a station's audio can begin before the
/// station was found. Chunks are numbered from 0. One may be read in while the others are in use.
/// </summary>
internal sealed class BandHistory
{
    private const double ChunkSeconds = 0.1;
    private const int MostChunkSamples = 1 << 18;

    /// <summary>48 MB.</summary>
    private const int MostKeptSamples = 6 << 20;

    private readonly IqReader _iq;
    private readonly int _chunkSamples;
    private readonly BandChunk[] _ring;
    private long _begun;
    private double _seconds;

    public BandHistory(IqReader iq, double keptSeconds)
    {
        _iq = iq;
        _chunkSamples = (int)Math.Clamp(ChunkSeconds * iq.Band.SampleRateHz, 1, MostChunkSamples);

        // Besides those kept: the one in use, the one being read, and one that a break has just begun.
        _ring = new BandChunk[(int)(Math.Min(keptSeconds * iq.Band.SampleRateHz, MostKeptSamples) / _chunkSamples) + 3];
    }

    /// <summary>How many chunks are complete.</summary>
    public long Count { get; private set; }

    /// <summary>The earliest chunk that outlasts the next <see cref="Read"/>.</summary>
    public long Oldest => Math.Max(0, Count + 2 - _ring.Length);

    /// <summary>A chunk is complete when it is full, or when a break has begun another.</summary>
    private bool IsNextComplete => _begun > Count + 1 || (_begun > Count && this[Count].Length >= _chunkSamples);

    public BandChunk this[long index] => _ring[index % _ring.Length] ??= new();

    /// <summary>Completes one more chunk, or returns false at the end.</summary>
    public bool Read(CancellationToken stop)
    {
        while (!IsNextComplete && _iq.Read(out IqSpan samples, stop))
        {
            if (_begun == Count || !_iq.IsContinuous)
                this[_begun++].Begin(_iq, _seconds, _chunkSamples);
            this[_begun - 1].Append(samples);
            _seconds += samples.Length / _iq.Band.SampleRateHz;
        }
        if (_begun == Count)
            return false;
        Count++;
        return true;
    }
}
