using System.Diagnostics;

namespace Sdr.Hardware.Streams;

/// <summary>Paces a stream that could run at any speed to real time, from the first call on.</summary>
/// <param name="mostLagSeconds">A reader further behind than this does not catch up; the schedule slips instead.</param>
internal sealed class Pacer(double mostLagSeconds = 0.5)
{
    /// <summary>
    /// A pipe may come from a radio with a fast crystal. Played a little fast, by half a cent, it never backs up: the radio
    /// then sets the pace.
    /// </summary>
    public const double PipeSpeed = 1 + 250e-6;

    private readonly Stopwatch _clock = new();
    private double _dueSeconds;

    /// <summary>Sleeps until a radio would have captured this much more.</summary>
    public void Wait(double seconds)
    {
        _clock.Start();
        double nowSeconds = _clock.Elapsed.TotalSeconds;
        _dueSeconds = Math.Max(_dueSeconds, nowSeconds - mostLagSeconds) + seconds;
        if (_dueSeconds > nowSeconds)
            Thread.Sleep((int)Math.Ceiling((_dueSeconds - nowSeconds) * 1000));
    }
}
