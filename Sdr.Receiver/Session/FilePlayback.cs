using Sdr.Hardware;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>Plays a recording by the clock. To the speaker it is then just like a radio, and it needs no sound device.</summary>
internal sealed class FilePlayback(SourceReader reader, TimeProvider clock, bool isLooping) : IPlayback
{
    private const double SilenceSeconds = 0.02;

    /// <summary>After a longer stall it carries on from where it is, rather than rushing to catch up.</summary>
    private const double LatestSeconds = 0.25;

    private readonly Lock _gate = new();
    private readonly double _sampleRateHz = reader.Source.SampleRateHz;
    private readonly double _playedRateHz = reader.Source.SampleRateHz * (reader.CanSeek ? 1 : Pacer.PipeSpeed);
    private readonly long _startTimestamp = clock.GetTimestamp();
    private double _dueSeconds;
    private Stamp _end;
    private long _position;
    private bool _mustSeek;
    private bool _isPaused;
    private bool _isLooping = isLooping;
    private volatile bool _hasEnded;
    private volatile IqRecorder? _recorder;

    public SourceReader Reader => reader;

    public ISampleSource Source => reader.Source;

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

    public RawBlock Next(CancellationToken stop)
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
        {
            // A jump is not a gap, and no format can mark it.
            _recorder?.Stop();
            reader.Seek(position);
        }
        RawBlock block = reader.Next(stop);
        bool hasMore = !block.IsEnd;
        lock (_gate)
        {
            if (!_mustSeek)
                _position = reader.SamplesRead;
            if (!hasMore && !_mustSeek && _isLooping)
                MoveTo(0);
        }
        if (!hasMore)
            return Silence(isEnd: true);

        // A short gap is bridged, so it takes its time.
        long bridged = block.Stamp.SeamAfter(_end) == Seam.ShortGap ? block.Stamp.LostSince(_end) : 0;
        _end = reader.End;
        _dueSeconds += (bridged + _end.Index - block.Stamp.Index) / _playedRateHz;
        _recorder?.Write(block.Samples, block.Stamp);
        return block;
    }

    public void Feed(IqRecorder recorder) => _recorder = recorder;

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

    private RawBlock Silence(bool isEnd)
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
