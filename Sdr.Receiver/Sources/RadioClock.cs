using Sdr.Hardware;

namespace Sdr.Receiver.Sources;

/// <summary>
/// Dates a radio's samples. They are counted from the first, so that their times are evenly spaced, and dated afresh only when
/// that has become a second wrong: at once if the system's clock is set, and by and by if the radio's crystal drifts.
/// </summary>
internal sealed class RadioClock(TimeProvider time)
{
    /// <summary>More than samples are ever delayed for long. A crystal that is 20 ppm out drifts this far in 14 hours.</summary>
    private const double ToleranceSeconds = 1;

    /// <summary>A backlog makes samples seem late too, but it is gone in less time than this.</summary>
    private const double DriftWindowSeconds = 10;

    private readonly long _origin = time.GetTimestamp();
    private Dating? _dating;

    /// <summary>The system's time at the origin, which changes only when its clock is set.</summary>
    private DateTimeOffset _originTime;
    private double _windowEndSeconds, _leastLagSeconds;

    /// <param name="end">The stamp after some samples that have just arrived.</param>
    public Dating Date(Stamp end)
    {
        TimeSpan elapsed = time.GetElapsedTime(_origin);
        DateTimeOffset now = time.GetUtcNow();
        if (_dating is null)
        {
            _dating = new(end.Index, now);
            _originTime = now - elapsed;
            _windowEndSeconds = elapsed.TotalSeconds + DriftWindowSeconds;
        }

        double stepSeconds = (now - elapsed - _originTime).TotalSeconds;
        if (Correct(stepSeconds))
            _originTime = now - elapsed;

        double lagSeconds = (now - (end with { Dating = _dating }).Time)?.TotalSeconds ?? 0;
        _leastLagSeconds = Math.Min(_leastLagSeconds, lagSeconds);
        if (elapsed.TotalSeconds >= _windowEndSeconds)
        {
            Correct(_leastLagSeconds);
            _windowEndSeconds = elapsed.TotalSeconds + DriftWindowSeconds;
            _leastLagSeconds = double.PositiveInfinity;
        }
        return _dating;
    }

    private bool Correct(double errorSeconds)
    {
        if (Math.Abs(errorSeconds) <= ToleranceSeconds)
            return false;
        _dating = _dating! with { Time = _dating.Time.AddSeconds(errorSeconds) };
        return true;
    }
}
