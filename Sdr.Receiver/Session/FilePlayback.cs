using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>Plays a recording by the clock. To the speaker it is then just like a radio, and it needs no sound device.</summary>
internal sealed class FilePlayback(SourceReader reader, TimeProvider clock, bool isLooping) : IPlayback
{
    private const double SilenceSeconds = 0.02;

    /// <summary>After a longer stall it carries on from where it is, rather than rushing to catch up.</summary>
    private const double LatestSeconds = 0.25;

    /// <summary>
    /// A pipe may come from a radio with a fast crystal. Played a little fast, by half a cent, it never backs up: the radio
    /// then sets the pace.
    /// </summary>
    public const double PipeSpeed = 1 + 250e-6;

    private readonly Lock _gate = new();
    private readonly double _sampleRateHz = reader.Source.SampleRateHz;
    private readonly double _playedRateHz = reader.Source.SampleRateHz * (reader.CanSeek ? 1 : PipeSpeed);
    private readonly long _startTimestamp = clock.GetTimestamp();
    private double _dueSeconds;
    private long _position;
    private bool _mustSeek;
    private bool _isPaused;
    private bool _isLooping = isLooping;
    private volatile bool _hasEnded;

    public Timeline Timeline
    {
        get
        {
            double? lengthSeconds = reader.CanSeek ? reader.SampleCount / _sampleRateHz : null;
            lock (_gate)
                return new(_position / _sampleRateHz, lengthSeconds, IsLive: false, _isPaused, _isLooping);
        }
    }

    public bool HasEnded => _hasEnded;

    public BlockSlice Next(CancellationToken stop)
    {
        WaitUntilDue();
        long? jumpTo;
        lock (_gate)
        {
            if (_isPaused || _hasEnded)
                return Silence(isEnd: false);
            jumpTo = _mustSeek ? _position : null;
            _mustSeek = false;
        }

        if (jumpTo is { } position)
            reader.Seek(position);
        bool hasMore = reader.Read(stop);
        stop.ThrowIfCancellationRequested();
        lock (_gate)
        {
            if (!_mustSeek)
                _position = reader.SamplesRead;
            if (!hasMore && !_mustSeek && _isLooping)
                MoveTo(0);
        }
        if (!hasMore)
            return Silence(isEnd: true);
        _dueSeconds += reader.Bytes.Length / reader.Source.Format.BytesPerSample / _playedRateHz;
        return BlockSlice.ReadBy(reader) with { IsJump = jumpTo is not null };
    }

    public void MarkEnd()
    {
        lock (_gate)
            _hasEnded = !_mustSeek;
    }

    public void SetPaused(bool isPaused)
    {
        lock (_gate)
            _isPaused = isPaused;
    }

    public string? Skip(double seconds)
    {
        if (!reader.CanSeek)
            return "A pipe can only be played straight through. Save it to a file to move about in it.";
        lock (_gate)
            MoveTo((long)Math.Clamp(_position + seconds * _sampleRateHz, 0, reader.SampleCount!.Value));
        return null;
    }

    public string? SetLooping(bool isOn)
    {
        if (isOn && !reader.CanSeek)
            return "A pipe cannot be played again. Save it to a file to loop it.";
        lock (_gate)
        {
            _isLooping = isOn;
            if (isOn && _hasEnded)
                MoveTo(0);
        }
        return null;
    }

    private void MoveTo(long position)
    {
        _position = position;
        _mustSeek = true;
        _hasEnded = false;
    }

    private BlockSlice Silence(bool isEnd)
    {
        _dueSeconds += SilenceSeconds;
        return new() { SilentSeconds = SilenceSeconds, IsEnd = isEnd };
    }

    private void WaitUntilDue()
    {
        double nowSeconds = clock.GetElapsedTime(_startTimestamp).TotalSeconds;
        if (_dueSeconds > nowSeconds)
            Thread.Sleep((int)Math.Ceiling(1000 * Math.Min(_dueSeconds - nowSeconds, LatestSeconds)));
        else if (nowSeconds - _dueSeconds > LatestSeconds)
            _dueSeconds = nowSeconds;
    }
}
