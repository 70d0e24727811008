using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Sources;

/// <summary>Which part of a source to read, and how.</summary>
/// <param name="StartSeconds">How much to skip.</param>
/// <param name="DurationSeconds">How much to read; null for all.</param>
internal sealed record ReadOptions(double? StartSeconds = null, double? DurationSeconds = null)
{
    /// <summary>Hears of a radio's troubles.</summary>
    public Action<Notice> Tell { get; init; } = Messages.Tell;

    /// <summary>Whether low delay matters more than speed and a long backlog.</summary>
    public bool IsForListening { get; init; }

    /// <summary>The length of a block, where longer ones than usual are worth their delay.</summary>
    public int? BlockSamples { get; init; }

    /// <summary>How long the radios before this one ran, so that its stamps count on from theirs.</summary>
    public double EarlierSeconds { get; init; }

    /// <summary>Dates a radio's samples.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;
}

/// <summary>
/// Reads a stretch of any source in its own sample type, and stamps it. A recording is read on the caller's thread; a radio goes
/// through a <see cref="RadioFeed"/>, so the caller may wait for a disk.
/// </summary>
internal sealed class SourceReader : IBlockSource, IDisposable
{
    /// <summary>Few system calls, yet small enough to stay in the second-level cache.</summary>
    private const int FileReadBytes = 1 << 16, LeastFileSamples = 1 << 14;

    /// <summary>Sound that is any later than this is better dropped.</summary>
    private const double ListeningBacklogSeconds = 1;

    private readonly Recording? _recording;
    private readonly byte[] _buffer = [];
    private readonly long _firstSample;
    private readonly long _openedMilliseconds = Environment.TickCount64;
    private int _run = Stamp.NewRun();
    private long _samplesToSkip;
    private SampleBlock? _block;
    private int _offset;
    private int _length;
    private bool _hasGivenUp;

    /// <param name="source">It stays the caller's to dispose.</param>
    /// <param name="options">Which part.</param>
    public SourceReader(ISampleSource source, ReadOptions options)
    {
        Source = source;
        _firstSample = SamplesIn(options.StartSeconds ?? 0);
        SampleCount = options.DurationSeconds is { } seconds ? Math.Max(1, SamplesIn(seconds)) : null;
        if (source is IRadio radio)
        {
            long index = SamplesIn(options.EarlierSeconds);
            var first = new Stamp(_run, index, new(radio.CenterHz, radio.SampleRateHz), new(index, options.Clock.GetUtcNow()));
            double backlogSeconds = options.IsForListening ? ListeningBacklogSeconds : SampleQueue.DiskStallSeconds;
            var queue = new SampleQueue(radio.Format.BytesPerSample, radio.SampleRateHz, backlogSeconds, options.BlockSamples);
            Feed = new RadioFeed(radio, first, queue, options.Clock, options.Tell);
            Stamp = first.After(_firstSample);
            _samplesToSkip = _firstSample;
            return;
        }

        _recording = (Recording)source;
        if (_recording.SampleCount is { } length)
        {
            RequireStartWithin(length);
            SampleCount = Math.Min(SampleCount ?? long.MaxValue, length - _firstSample);
        }
        int sampleBytes = source.Format.BytesPerSample;
        int usualBytes = options.IsForListening ? SampleBlock.UsualBytes(sampleBytes, source.SampleRateHz)
            : Math.Max(FileReadBytes / sampleBytes, LeastFileSamples) * sampleBytes;
        _buffer = new byte[options.BlockSamples * sampleBytes ?? usualBytes];
        _recording.Seek(_firstSample);
        Stamp = _recording.StampIn(_run);
    }

    public ISampleSource Source { get; }

    /// <summary>Null for a recording.</summary>
    public RadioFeed? Feed { get; }

    /// <summary>Whether the samples are in a file, where they can be read again.</summary>
    public bool IsOnDisk => _recording?.IsOnDisk == true;

    public bool CanSeek => _recording?.SampleCount is not null;

    /// <summary>The length of the stretch; null if it has no known end.</summary>
    public long? SampleCount { get; }

    /// <summary>The place in the stretch just after <see cref="Bytes"/>.</summary>
    public long SamplesRead { get; private set; }

    public double SecondsRead => SamplesRead / Source.SampleRateHz;

    /// <summary>What the last read gave: whole samples, or none if a radio is silent.</summary>
    public ReadOnlySpan<byte> Bytes => (_block is null ? _buffer : _block.Bytes).Slice(_offset, _length);

    /// <summary>That of the first sample in <see cref="Bytes"/>, or if there is none, of the next.</summary>
    public Stamp Stamp { get; private set; }

    /// <summary>That of the sample after <see cref="Bytes"/>.</summary>
    public Stamp End => Stamp.After(_length / Source.Format.BytesPerSample);

    /// <summary>The station that a recording says was being heard in <see cref="Bytes"/>.</summary>
    public HeardStation? Station { get; private set; }

    /// <summary>All the samples that have been missing so far.</summary>
    public long GapSamples { get; private set; }

    /// <summary>The same, less the gaps that a radio's retunes leave, which are no fault.</summary>
    public long LostSamples => Feed?.LostSamples ?? GapSamples;

    /// <summary>Reads on. Cancelling is an end like any other, though a radio's backlog is given first.</summary>
    /// <returns>False at the end.</returns>
    public bool Read(CancellationToken stop)
    {
        Stamp end = End;
        Stamp = end;
        _offset = _length = 0;
        if (SamplesRead >= SampleCount || !(Feed is null ? ReadRecording(_recording!, stop) : ReadRadio(Feed, stop)))
            return false;

        int sampleBytes = Source.Format.BytesPerSample;
        int skipped = (int)Math.Min(_samplesToSkip, _length / sampleBytes);
        int count = (int)Math.Min(_length / sampleBytes - skipped, (SampleCount ?? long.MaxValue) - SamplesRead);
        _offset = skipped * sampleBytes;
        _length = count * sampleBytes;
        _samplesToSkip -= skipped;
        Stamp = Stamp.After(skipped);
        GapSamples += SamplesRead > 0 ? Stamp.LostSince(end) : 0;
        SamplesRead += count;
        return true;
    }

    public RawBlock Next(CancellationToken stop) => !Read(stop) ? new() { IsEnd = true } : new()
    {
        Samples = Bytes,
        Stamp = Stamp,
        Station = Station,
        IsAway = Bytes.IsEmpty && Feed?.HasFault == true,
    };

    /// <summary>Moves to a place in the stretch; see <see cref="CanSeek"/>.</summary>
    public void Seek(long sampleIndex)
    {
        SamplesRead = Math.Clamp(sampleIndex, 0, SampleCount!.Value);
        _recording!.Seek(_firstSample + SamplesRead);
        _run = Stamp.NewRun();
    }

    /// <summary>After the end, throws if there was nothing at all to read.</summary>
    public void RequireSamples()
    {
        if (SamplesRead == 0)
            throw new SdrException(
                $"No samples came from {Source.Name}{(_firstSample > 0 ? " after --start" : "")}, so nothing was written.");
    }

    /// <summary>
    /// Throws if a file was not read to its end, or a radio did not last the duration, so that a script does not take part of a
    /// result for the whole.
    /// </summary>
    public void RequireFinished(CancellationToken stop)
    {
        string length = Quantity.FormatTime(SecondsRead);
        if (stop.IsCancellationRequested && IsOnDisk && SamplesRead != SampleCount)
            throw new SdrException($"Interrupted. The output is valid, but ends after {length}.");
        if (_hasGivenUp && SamplesRead != SampleCount)
            throw new SdrException($"The radio did not come back in time. The output is valid, but ends after {length}.");
    }

    public void Dispose() => Feed?.Dispose();

    private long SamplesIn(double seconds) => (long)Math.Round(seconds * Source.SampleRateHz);

    private void RequireStartWithin(long length)
    {
        if (length == 0)
            throw new SdrException($"'{Source.Name}' holds no samples.");
        if (_firstSample >= length)
        {
            throw new SdrException(
                $"--start is past the end: '{Source.Name}' is {Quantity.FormatSeconds(length / Source.SampleRateHz)} long.");
        }
    }

    private bool ReadRecording(Recording recording, CancellationToken stop)
    {
        Stamp stamp = recording.StampIn(_run);
        Station = recording.Station;
        try
        {
            SampleRead read = recording.Read(_buffer, stop);
            if (read.IsEnd)
                return false;
            _length = read.SampleCount * Source.Format.BytesPerSample;
        }
        catch (OperationCanceledException)
        {
            return false;
        }

        // A capture may be dated later than its samples are counted: the recorder was paused, and did not say for how many.
        if (stamp.Dating != Stamp.Dating && stamp.LostSince(Stamp) == 0
            && (stamp.Time - Stamp.Time)?.Duration().TotalSeconds > Stamp.LongestShortGapSeconds)
            _run = Stamp.NewRun();
        Stamp = stamp with { Run = _run };
        return true;
    }

    private bool ReadRadio(RadioFeed feed, CancellationToken stop)
    {
        // A timed recording must end even if its radio never comes back.
        double elapsedSeconds = (Environment.TickCount64 - _openedMilliseconds) / 1000.0;
        _hasGivenUp |= feed.HasFault && SamplesIn(elapsedSeconds) > _firstSample + SampleCount;
        if (stop.IsCancellationRequested || _hasGivenUp)
            feed.Stop();
        bool hasMore = feed.Take(out _block);
        if (_block is not null)
        {
            _length = _block.Length;
            Stamp = _block.Stamp;
        }
        return hasMore;
    }
}
