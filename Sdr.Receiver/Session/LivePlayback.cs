using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>
/// Plays a radio as it arrives, or from its rewind buffer. Either way the radio is the clock:
/// each sample that arrives lets one be heard.
/// </summary>
internal sealed class LivePlayback(SourceReader reader, RewindBuffer rewind, TuningState tuning) : IPlayback
{
    /// <summary>After a longer gap the speaker has run dry anyway, and silence would only add delay.</summary>
    private const double LongestFilledGapSeconds = 0.2;

    private readonly Lock _gate = new();
    private readonly double _sampleRateHz = reader.Source.SampleRateHz;
    private readonly int _bytesPerSample = reader.Source.Format.BytesPerSample;

    /// <summary>The next sample to hear from the buffer; null while live.</summary>
    private long? _position;
    private long _owedSamples;
    private bool _isPaused;
    private bool _isJump;
    private volatile bool _hasEnded;

    public Timeline Timeline
    {
        get
        {
            lock (_gate)
            {
                (long start, long end) = rewind.Extent;
                double positionSeconds = (Math.Max(start, _position ?? end) - start) / _sampleRateHz;
                return new(positionSeconds, (end - start) / _sampleRateHz, _position is null, _isPaused, IsLooping: false);
            }
        }
    }

    public bool HasEnded => _hasEnded;

    public BlockSlice Next(CancellationToken stop)
    {
        bool mustRead = _owedSamples == 0;
        if (mustRead && !reader.Read(stop))
            return new() { IsEnd = true };

        lock (_gate)
        {
            double gapSeconds = mustRead ? Receive() : 0;
            if (_position is { } position && !_isPaused && _owedSamples > 0)
                return FromThePast(position) with { SilentSeconds = gapSeconds };

            double owedSeconds = _owedSamples / _sampleRateHz;
            _owedSamples = 0;
            if (_position is not null || !mustRead || reader.Bytes.IsEmpty)
                return new() { SilentSeconds = gapSeconds + owedSeconds };
            return BlockSlice.ReadBy(reader) with { SilentSeconds = gapSeconds, IsJump = TakeJump() };
        }
    }

    public void MarkEnd() => _hasEnded = true;

    public void SetPaused(bool isPaused)
    {
        lock (_gate)
        {
            _isPaused = isPaused;
            if (isPaused)
                MoveTo(_position ?? rewind.Extent.End, isJump: false);
            else if (!rewind.IsOn)
                MoveTo(null, isJump: true);
        }
    }

    public string? Skip(double seconds)
    {
        if (!rewind.IsOn)
            return "Rewind is off. Start with --rewind 60 to keep the last minute.";
        lock (_gate)
        {
            (long start, long end) = rewind.Extent;
            long target = (long)Math.Clamp(Math.Max(start, _position ?? end) + seconds * _sampleRateHz, start, end);
            if (target < end || _position is not null)
                MoveTo(target < end || _isPaused ? target : null, isJump: true);
        }
        return null;
    }

    public void ReturnToLive()
    {
        lock (_gate)
        {
            _isPaused = false;
            if (_position is not null)
                MoveTo(null, isJump: true);
        }
    }

    /// <returns>The silence that stands in for a short gap.</returns>
    private double Receive()
    {
        rewind.Append(reader.Bytes, reader.CenterHz, reader.LostSamples, tuning.LiveTuningAt(reader.CenterHz));

        // While the radio is away, each poll's time-out paces playback instead.
        _owedSamples = reader.Bytes.IsEmpty && reader.Feed!.HasFault
            ? (long)(RadioFeed.PollMilliseconds / 1000.0 * _sampleRateHz)
            : reader.Bytes.Length / _bytesPerSample;
        double gapSeconds = reader.LostSamples / _sampleRateHz;
        return gapSeconds < LongestFilledGapSeconds ? gapSeconds : 0;
    }

    private BlockSlice FromThePast(long position)
    {
        (long start, long end) = rewind.Extent;
        if (position >= end)
        {
            MoveTo(null, isJump: false);
            return default;
        }

        // The oldest chunk may be reused at any moment, so a listener who has reached it is moved along.
        BlockSlice slice = rewind.Read(Math.Max(position, start), _owedSamples);
        int count = slice.Samples.Length / _bytesPerSample;
        _position = Math.Max(position, start) + count;
        _owedSamples -= count;
        return slice with { IsJump = TakeJump() | position < start };
    }

    private void MoveTo(long? position, bool isJump)
    {
        _position = position;
        _isJump |= isJump;
        tuning.SetLive(position is null);
    }

    private bool TakeJump()
    {
        bool isJump = _isJump;
        _isJump = false;
        return isJump;
    }
}
