using Sdr.Hardware;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Reception;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>
/// Plays a radio as it arrives, or from its rewind buffer. Either way the radio is the clock:
/// each sample that arrives lets one be heard.
/// </summary>
/// <param name="reader">The radio.</param>
/// <param name="rewindSeconds">How much of its past is kept.</param>
/// <param name="planner">Says what was being heard in each block.</param>
/// <param name="setLive">Hears when the listener leaves the present or returns to it.</param>
internal sealed class LivePlayback(SourceReader reader, double rewindSeconds, Planner planner, Action<bool> setLive) : IPlayback
{
    private readonly Lock _gate = new();
    private readonly double _sampleRateHz = reader.Source.SampleRateHz;
    private readonly int _bytesPerSample = reader.Source.Format.BytesPerSample;

    /// <summary>The next sample to hear from the buffer; null while live.</summary>
    private long? _position;
    private long _owedSamples;
    private Stamp _end;
    private bool _isPaused;
    private volatile bool _hasEnded;

    public SourceReader Reader => reader;

    public ISampleSource Source => reader.Source;

    public RewindBuffer Rewind { get; } = new(reader.Source.Format, reader.Source.SampleRateHz, rewindSeconds,
        Math.Min(RewindBuffer.LargestBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4));

    public Timeline Timeline
    {
        get
        {
            lock (_gate)
            {
                (long start, long end) = Rewind.Extent;
                double positionSeconds = (Math.Max(start, _position ?? end) - start) / _sampleRateHz;
                return new(positionSeconds, (end - start) / _sampleRateHz, _position is null, _isPaused, IsLooping: false);
            }
        }
    }

    public bool HasEnded => _hasEnded;

    public RawBlock Next(CancellationToken stop)
    {
        RawBlock arrived = _owedSamples == 0 ? reader.Next(stop) : default;
        if (arrived.IsEnd)
            return arrived;

        lock (_gate)
        {
            double gapSeconds = Receive(arrived);
            if (_position is { } position && !_isPaused && _owedSamples > 0)
                return FromThePast(position) with { SilentSeconds = gapSeconds };

            double owedSeconds = _owedSamples / _sampleRateHz;
            _owedSamples = 0;
            if (_position is not null || arrived.Samples.IsEmpty)
                return new() { SilentSeconds = gapSeconds + owedSeconds, IsAway = arrived.IsAway && _position is null };
            return arrived with { SilentSeconds = gapSeconds };
        }
    }

    public void Feed(IqRecorder recorder) => reader.Feed!.Tap = recorder.Write;

    public void MarkEnd() => _hasEnded = true;

    public void SetPaused(bool isPaused)
    {
        lock (_gate)
        {
            _isPaused = isPaused;
            if (isPaused)
                MoveTo(_position ?? Rewind.Extent.End);
            else if (!Rewind.IsOn)
                MoveTo(null);
        }
    }

    public string? Skip(double seconds)
    {
        if (!Rewind.IsOn)
            return "Rewind is off. Start with --rewind 60 to keep the last minute.";
        lock (_gate)
        {
            (long start, long end) = Rewind.Extent;
            long target = (long)Math.Clamp(Math.Max(start, _position ?? end) + seconds * _sampleRateHz, start, end);
            MoveTo(target < end || _isPaused ? target : null);
        }
        return null;
    }

    public void ReturnToLive()
    {
        lock (_gate)
        {
            _isPaused = false;
            MoveTo(null);
        }
    }

    /// <returns>The silence that keeps the speaker's queue at its depth through a gap which the engine will not bridge.</returns>
    private double Receive(RawBlock arrived)
    {
        // While the radio is away, each poll's time-out paces playback instead.
        if (arrived.IsAway)
            _owedSamples = (long)(RadioFeed.PollMilliseconds / 1000.0 * _sampleRateHz);
        if (arrived.Samples.IsEmpty)
            return 0;
        Rewind.Append(arrived.Samples, arrived.Stamp, planner.LiveTuningAt(arrived.Stamp.CenterHz));
        _owedSamples = arrived.Samples.Length / _bytesPerSample;
        bool isBridged = _position is null && arrived.Stamp.SeamAfter(_end) == Seam.ShortGap;
        double gapSeconds = arrived.Stamp.LostSince(_end) / _sampleRateHz;
        _end = reader.End;

        // After a longer gap the speaker has run dry anyway, and silence would only add delay.
        return isBridged || gapSeconds >= Stamp.LongestShortGapSeconds ? 0 : gapSeconds;
    }

    private RawBlock FromThePast(long position)
    {
        (long start, long end) = Rewind.Extent;
        if (position >= end)
        {
            MoveTo(null);
            return default;
        }

        // The oldest chunk may be reused at any moment, so a listener who has reached it is moved along.
        RawBlock block = Rewind.Read(Math.Max(position, start), _owedSamples);
        int count = block.Samples.Length / _bytesPerSample;
        _position = Math.Max(position, start) + count;
        _owedSamples -= count;
        return block;
    }

    private void MoveTo(long? position)
    {
        _position = position;
        setLive(position is null);
    }
}
