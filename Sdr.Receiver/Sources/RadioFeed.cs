using Sdr.Hardware.Radios;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Sources;

internal delegate void SampleTap(ReadOnlySpan<byte> samples, double centerHz, long lostSamples);

/// <summary>Reads a radio on a thread of its own, so that it never waits, and tells of its faults, overload and losses.</summary>
internal sealed class RadioFeed : IDisposable
{
    /// <summary>How long <see cref="Take"/> waits.</summary>
    public const int PollMilliseconds = 50;

    private const int StopMilliseconds = 400;
    private const double LongestRetuneSeconds = 1;

    private readonly IRadio _radio;
    private readonly Action<Notice> _tell;
    private readonly SampleQueue _queue;
    private readonly OverloadMeter _overload;
    private readonly CancellationTokenSource _stop = new();
    private readonly Worker _capture;
    private readonly DateTimeOffset _startTime = DateTimeOffset.UtcNow;
    private long _lostByRadio;
    private double _clockErrorSeconds;
    private volatile string? _toldFault;
    private bool _hasToldOverload;
    private TuningRefusal? _toldRefusal;

    /// <param name="radio">It stays the caller's to dispose.</param>
    /// <param name="backlogSeconds">How far the reader may fall behind without loss.</param>
    /// <param name="tell">Called on the reader's thread.</param>
    public RadioFeed(IRadio radio, double backlogSeconds, Action<Notice> tell)
    {
        (_radio, _tell) = (radio, tell);
        _queue = new SampleQueue(radio.Format.BytesPerSample, radio.SampleRateHz, backlogSeconds);
        _overload = new OverloadMeter(radio.Format, radio.SampleRateHz);
        CancellationToken stop = _stop.Token;
        _capture = new Worker("capture", () => Capture(stop), _ => _queue.Complete());
    }

    /// <summary>Gets every sample as it arrives, however late the reader is.</summary>
    public SampleTap? Tap { get; set; }

    /// <summary>The gap that a retune leaves is no fault, so it is not counted here, though a recording marks it.</summary>
    public long LostSamples => Volatile.Read(ref _lostByRadio) + _queue.DroppedSamples;

    /// <summary>
    /// What to add to a time that was counted in samples. Over a week a crystal drifts by half a minute, so this is set afresh
    /// whenever it is a second out.
    /// </summary>
    public double ClockErrorSeconds => Volatile.Read(ref _clockErrorSeconds);

    public bool IsOverloaded => _overload.IsOverloaded && !HasFault;

    public bool HasFault => _toldFault is not null;

    /// <param name="block">The next samples, valid until the next call; null if none come soon.</param>
    /// <returns>False at the end.</returns>
    public bool Take(out SampleBlock? block)
    {
        block = _queue.Take(PollMilliseconds);
        if (block is null && _queue.HasEnded)
        {
            _capture.ThrowIfFailed();
            return false;
        }
        if (block is null || HasFault)
            TellFault();
        if (block is not null && _radio.Status.Refusal is { } refusal && !ReferenceEquals(refusal, _toldRefusal))
            _tell(new((_toldRefusal = refusal).Message, IsProblem: true));
        if (IsOverloaded && !_hasToldOverload)
        {
            _hasToldOverload = true;
            TellState("The radio is overloaded, which makes false signals. Lower the gain.", isProblem: true);
        }
        return true;
    }

    /// <summary>Ends the capture. What has been captured can still be taken.</summary>
    public void Stop() => _stop.Cancel();

    public void Dispose()
    {
        Stop();
        _capture.Join(StopMilliseconds);
    }

    private void TellFault()
    {
        string? fault = _radio.Status.Fault;
        if (fault == _toldFault)
            return;
        _toldFault = fault;
        TellState(fault ?? "The radio is back.", isProblem: fault is not null);
    }

    private void TellState(string text, bool isProblem) => _tell(new(text, isProblem) { IsRadioState = true });

    private void Capture(CancellationToken stop)
    {
        byte[] buffer = new byte[SampleBlock.UsualBytes(_radio.Format.BytesPerSample, _radio.SampleRateHz)];
        double centerHz = _radio.CenterHz;
        long elapsedSamples = 0;
        while (!stop.IsCancellationRequested && _radio.Read(buffer, stop) is { IsEnd: false } read)
        {
            ReadOnlySpan<byte> samples = buffer.AsSpan(0, read.SampleCount * _radio.Format.BytesPerSample);
            if (read.CenterHz == centerHz || read.LostSamples > LongestRetuneSeconds * _radio.SampleRateHz)
                Interlocked.Add(ref _lostByRadio, read.LostSamples);
            centerHz = samples.IsEmpty ? centerHz : read.CenterHz;
            Tap?.Invoke(samples, read.CenterHz, read.LostSamples);
            _queue.Write(samples, read.CenterHz, read.LostSamples);
            elapsedSamples += read.LostSamples + read.SampleCount;
            if (samples.IsEmpty)
            {
                _queue.Flush();
                continue;
            }
            _overload.Measure(samples);
            double errorSeconds = (DateTimeOffset.UtcNow - _startTime).TotalSeconds - elapsedSamples / _radio.SampleRateHz;
            if (Math.Abs(errorSeconds - _clockErrorSeconds) > 1)
                Volatile.Write(ref _clockErrorSeconds, errorSeconds);
        }
    }
}
