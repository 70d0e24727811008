using System.Diagnostics;

namespace Sdr.Hardware.Streams;

/// <summary>Paces a stream that could run at any speed to real time, from the first call on.</summary>
internal sealed class Pacer
{
    /// <summary>A reader further behind than this does not catch up; the schedule slips instead.</summary>
    private const double MostLagSeconds = 0.5;

    private readonly Stopwatch _clock = new();
    private double _dueSeconds;

    /// <summary>Sleeps until a radio would have captured this much more.</summary>
    public void Wait(double seconds)
    {
        _clock.Start();
        double nowSeconds = _clock.Elapsed.TotalSeconds;
        _dueSeconds = Math.Max(_dueSeconds, nowSeconds - MostLagSeconds) + seconds;
        if (_dueSeconds > nowSeconds)
            Thread.Sleep((int)Math.Ceiling((_dueSeconds - nowSeconds) * 1000));
    }
}
