using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Demo;

namespace Sdr.Receiver.Sources;

/// <summary>
/// Reads a stretch of any source in its own sample type. A recording is read on the caller's thread; a radio goes through
/// a <see cref="RadioFeed"/>, so the caller may wait for a disk.
/// </summary>
internal sealed class SourceReader : IDisposable
{
    /// <summary>Few system calls, yet small enough to stay in the second-level cache.</summary>
    private const int FileReadBytes = 1 << 16;

    private readonly Recording? _recording;
    private readonly byte[] _buffer = [];
    private readonly long _firstSample;
    private readonly long _openedMilliseconds = Environment.TickCount64;
    private long _samplesToSkip;
    private SampleBlock? _block;
    private int _offset;
    private int _length;

    /// <param name="source">It stays the caller's to dispose.</param>
    /// <param name="startSeconds">How much to skip.</param>
    /// <param name="durationSeconds">How much to read; null for all.</param>
    /// <param name="tell">Hears of a radio's troubles; by default standard error does.</param>
    /// <param name="isForListening">Whether low delay matters more than speed and a long backlog.</param>
    /// <param name="leastReadSamples">Makes a file's reads longer than usual.</param>
    public SourceReader(
        ISampleSource source, double? startSeconds = null, double? durationSeconds = null, Action<Notice>? tell = null,
        bool isForListening = false, int leastReadSamples = 0)
    {
        Source = source;
        CenterHz = source.CenterHz;
        _firstSample = SamplesIn(startSeconds ?? 0);
        SampleCount = durationSeconds is { } seconds ? Math.Max(1, SamplesIn(seconds)) : null;
        int sampleBytes = source.Format.BytesPerSample;
        if (source is IRadio radio and not DemoRadio { IsPaced: false })
            Feed = new RadioFeed(radio, isForListening ? 1 : SampleQueue.DiskStallSeconds, tell ?? Messages.Tell);
        else
            _buffer = new byte[isForListening ? SampleBlock.UsualBytes(sampleBytes, source.SampleRateHz)
                : Math.Max(FileReadBytes / sampleBytes, leastReadSamples) * sampleBytes];

        _recording = source as Recording;
        if (_recording is null)
        {
            _samplesToSkip = _firstSample;
            StartTime = DateTimeOffset.UtcNow.AddSeconds(startSeconds ?? 0);
            return;
        }
        if (_recording.SampleCount is { } length)
        {
            if (length == 0)
                throw new SdrException($"'{source.Name}' holds no samples.");
            if (_firstSample >= length)
            {
                throw new SdrException(
                    $"--start is past the end: '{source.Name}' is {Quantity.FormatSeconds(length / source.SampleRateHz)} long.");
            }
            SampleCount = Math.Min(SampleCount ?? long.MaxValue, length - _firstSample);
        }
        _recording.Seek(_firstSample);
        CenterHz = source.CenterHz;
        StartTime = _recording.CurrentSegment.TimeAfter(_firstSample - _recording.CurrentSegment.Start, source.SampleRateHz);
    }

    public ISampleSource Source { get; }

    /// <summary>Null for a source that waits for its reader.</summary>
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

    public double CenterHz { get; private set; }

    /// <summary>The station that a recording says was being heard in <see cref="Bytes"/>.</summary>
    public HeardStation? Station { get; private set; }

    /// <summary>How many samples are missing just before <see cref="Bytes"/>.</summary>
    public long LostSamples { get; private set; }

    /// <summary>All that have been missing so far.</summary>
    public long TotalLostSamples { get; private set; }

    /// <summary>When the stretch's first sample was taken; null if a recording does not say.</summary>
    public DateTimeOffset? StartTime { get; }

    /// <summary>How far into the source the stretch begins.</summary>
    public double StartSeconds => _firstSample / Source.SampleRateHz;

    /// <summary>When a moment of the stretch was; null if a recording does not say.</summary>
    public DateTimeOffset? TimeAt(double seconds) => StartTime?.AddSeconds(seconds + (Feed?.ClockErrorSeconds ?? 0));

    /// <summary>How far into the stretch a byte of <see cref="Bytes"/> is, gaps included.</summary>
    public double SecondsAt(int offset) =>
        (SamplesRead + TotalLostSamples - (_length - offset) / Source.Format.BytesPerSample) / Source.SampleRateHz;

    /// <summary>Reads on. Cancelling is an end like any other, though a radio's backlog is given first.</summary>
    /// <returns>False at the end.</returns>
    public bool Read(CancellationToken stop)
    {
        (_offset, _length, LostSamples) = (0, 0, 0);
        if (SamplesRead >= SampleCount || !(Feed is null ? ReadDirectly(stop) : ReadRadio(Feed, stop)))
            return false;

        int sampleBytes = Source.Format.BytesPerSample;
        int skipped = (int)Math.Min(_samplesToSkip, _length / sampleBytes);
        int count = (int)Math.Min(_length / sampleBytes - skipped, (SampleCount ?? long.MaxValue) - SamplesRead);
        (_offset, _length) = (skipped * sampleBytes, count * sampleBytes);
        _samplesToSkip -= skipped;
        if (SamplesRead == 0)
            LostSamples = 0;
        SamplesRead += count;
        TotalLostSamples += LostSamples;
        return true;
    }

    /// <summary>Moves to a place in the stretch; see <see cref="CanSeek"/>.</summary>
    public void Seek(long sampleIndex)
    {
        SamplesRead = Math.Clamp(sampleIndex, 0, SampleCount!.Value);
        _recording!.Seek(_firstSample + SamplesRead);
    }

    /// <summary>After the end, throws if there was nothing at all to read.</summary>
    public void RequireSamples()
    {
        if (SamplesRead == 0)
            throw new SdrException(
                $"No samples came from {Source.Name}{(_firstSample > 0 ? " after --start" : "")}, so nothing was written.");
    }

    /// <summary>
    /// Throws if a file was not read to its end, so that a script does not take part of a result for the whole.
    /// </summary>
    public void RequireFinished(CancellationToken stop)
    {
        if (stop.IsCancellationRequested && IsOnDisk && SamplesRead != SampleCount)
            throw new SdrException(
                $"Interrupted. The output is valid, but ends after {Quantity.FormatTime(SecondsRead)}.");
    }

    public void Dispose() => Feed?.Dispose();

    private long SamplesIn(double seconds) => (long)Math.Round(seconds * Source.SampleRateHz);

    private bool ReadDirectly(CancellationToken stop)
    {
        try
        {
            stop.ThrowIfCancellationRequested();
            Station = _recording?.Station;
            SampleRead read = Source.Read(_buffer, stop);
            if (read.IsEnd)
                return false;
            _length = read.SampleCount * Source.Format.BytesPerSample;
            (CenterHz, LostSamples) = (read.CenterHz, read.LostSamples);
            return true;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }

    private bool ReadRadio(RadioFeed feed, CancellationToken stop)
    {
        // A timed recording must end even if its radio never comes back.
        double elapsedSeconds = (Environment.TickCount64 - _openedMilliseconds) / 1000.0;
        if (stop.IsCancellationRequested || (feed.HasFault && SamplesIn(elapsedSeconds) > _firstSample + SampleCount))
            feed.Stop();
        bool hasMore = feed.Take(out _block);
        if (_block is not null)
            (_length, CenterHz, LostSamples) = (_block.Length, _block.CenterHz, _block.LostSamples);
        return hasMore;
    }
}
