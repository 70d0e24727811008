using Sdr.Hardware;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>
/// The latest samples of a radio, in its own type. Memory is taken as it fills, and then reused.
/// One thread appends and reads; the rest is safe on any.
/// </summary>
internal sealed class RewindBuffer
{
    /// <summary>With a quarter of the machine's memory, the most that it takes.</summary>
    public const long LargestBytes = 1L << 30;

    private const double ChunkSeconds = 0.05;

    private readonly Lock _gate = new();
    private readonly List<Chunk> _chunks = [];
    private readonly int _bytesPerSample;
    private readonly int _chunkBytes;
    private readonly long _wantedSamples;
    private readonly long _mostChunks;
    private long _end;

    public RewindBuffer(SampleFormat format, double sampleRateHz, double seconds, long mostBytes)
    {
        _bytesPerSample = format.BytesPerSample;
        _chunkBytes = (int)Math.Max(1, ChunkSeconds * sampleRateHz) * _bytesPerSample;
        _wantedSamples = (long)(seconds * sampleRateHz);
        _mostChunks = Math.Max(1, mostBytes / _chunkBytes);
    }

    public bool IsOn => _wantedSamples > 0;

    /// <summary>The samples held, counted from the first that was ever appended.</summary>
    public (long Start, long End) Extent
    {
        get
        {
            lock (_gate)
                return (_chunks.Count > 0 ? _chunks[0].Start : _end, _end);
        }
    }

    /// <param name="samples">Whole samples.</param>
    /// <param name="stamp">The first one's.</param>
    /// <param name="tuning">What is being heard in them.</param>
    public void Append(ReadOnlySpan<byte> samples, Stamp stamp, Tuning? tuning)
    {
        lock (_gate)
        {
            while (IsOn && !samples.IsEmpty)
            {
                if (_chunks.Count == 0 || _chunks[^1].IsLent || !_chunks[^1].Block.Accepts(stamp))
                    BeginChunk(stamp);
                Chunk last = _chunks[^1];
                samples = last.Block.Append(samples);
                stamp = last.Block.End;
                last.Tuning = tuning ?? last.Tuning;
                _end = last.Start + last.Block.Length / _bytesPerSample;
            }
        }
    }

    /// <summary>Some samples from a position within <see cref="Extent"/>, valid until the next append.</summary>
    public RawBlock Read(long position, long mostSamples)
    {
        lock (_gate)
        {
            int low = 0;
            for (int high = _chunks.Count - 1; low < high;)
            {
                int middle = (low + high + 1) / 2;
                (low, high) = _chunks[middle].Start <= position ? (middle, high) : (low, middle - 1);
            }
            Chunk chunk = _chunks[low];
            ReadOnlySpan<byte> rest = chunk.Block.Bytes[((int)(position - chunk.Start) * _bytesPerSample)..];
            return new()
            {
                Samples = rest[..(int)Math.Min(rest.Length, mostSamples * _bytesPerSample)],
                Stamp = chunk.Block.Stamp.After(position - chunk.Start),
                TuningThen = chunk.Tuning,
            };
        }
    }

    /// <summary>
    /// Everything held, oldest first. Each chunk stays as it is until the borrower clears its <see cref="Chunk.IsLent"/>.
    /// </summary>
    public Queue<Chunk> Lend()
    {
        lock (_gate)
        {
            _chunks.ForEach(chunk => chunk.IsLent = true);
            return new(_chunks);
        }
    }

    private void BeginChunk(Stamp stamp)
    {
        Chunk? chunk = null;
        while (_chunks.Count >= _mostChunks || (_chunks.Count > 1 && _end - _chunks[1].Start >= _wantedSamples))
        {
            chunk = _chunks[0].IsLent ? chunk : _chunks[0];
            _chunks.RemoveAt(0);
        }
        chunk ??= new Chunk(new SampleBlock(_chunkBytes, _bytesPerSample));
        chunk.Start = _end;
        chunk.Tuning = null;
        chunk.Block.Begin(stamp);
        _chunks.Add(chunk);
    }

    internal sealed class Chunk(SampleBlock block)
    {
        private volatile bool _isLent;

        public SampleBlock Block => block;

        public long Start { get; set; }

        public Tuning? Tuning { get; set; }

        public bool IsLent { get => _isLent; set => _isLent = value; }
    }
}
