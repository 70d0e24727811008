namespace Sdr.Hardware.Radios;

/// <summary>
/// Estimates when samples were captured, which drivers do not report. A sample is captured no later than it arrives, and one
/// sample period after the one before: t[k] = min(arrival[k], t[k-1] + count / rate). However long blocks then wait in a driver
/// or on the network, this tells which precede a retune, and how long a gap was. Times are in seconds.
/// </summary>
/// <remarks>
/// A lag that persists is not a backlog. It counts as lost samples if it began with a pause, and otherwise as clock drift.
/// </remarks>
internal sealed class StreamClock(double sampleRateHz, bool isOnNetwork)
{
    private const double SmallestSilentLossSeconds = 0.1;
    private const double SteadyLagSeconds = 0.04;

    /// <summary>The window that holds a pause, one to see its lag, and one to see that the lag stays.</summary>
    private const int WindowsToConfirmLoss = 3;

    private readonly double _windowSeconds = isOnNetwork ? 2 : 0.75;
    private double _windowEnd;
    private double _leastLag;
    private double _pausedSeconds;
    private int _windowsSincePause;

    /// <summary>When the latest sample was taken; NaN before the first.</summary>
    public double TakenAt { get; private set; } = double.NaN;

    /// <summary>When the latest block came.</summary>
    public double ArrivedAt { get; private set; }

    /// <summary>How far behind the samples have stayed of late.</summary>
    public double LagSeconds { get; private set; }

    /// <summary>Counts a block, and returns how many samples turn out to have been lost without an overflow report.</summary>
    public long Advance(int count, double now)
    {
        double blockSeconds = count / sampleRateHz;
        if (now - ArrivedAt - blockSeconds is > SmallestSilentLossSeconds and var pauseSeconds)
        {
            _pausedSeconds += pauseSeconds;
            _windowsSincePause = 0;
        }
        ArrivedAt = now;
        TakenAt = Math.Min(now, TakenAt + blockSeconds);
        _leastLag = Math.Min(_leastLag, now - TakenAt);
        return now < _windowEnd ? 0 : EndWindow(now);
    }

    /// <summary>Counts a fresh block that follows a break, and returns the samples that the break would have held.</summary>
    public long Resume(int count, double now)
    {
        long missing = double.IsNaN(TakenAt) ? 0 : Math.Max(1, (long)((now - TakenAt) * sampleRateHz) - count);
        TakenAt = ArrivedAt = now;
        StartWindow(now, 0);
        return missing;
    }

    private long EndWindow(double now)
    {
        // Only a network can hold a backlog for a whole window, and then the backlog grows or shrinks.
        bool isBacklog = isOnNetwork && Math.Abs(_leastLag - LagSeconds) > SteadyLagSeconds;
        double writtenOff = isBacklog ? 0 : _leastLag;
        double lostSeconds = writtenOff > SmallestSilentLossSeconds ? Math.Min(writtenOff, _pausedSeconds) : 0;
        _pausedSeconds = ++_windowsSincePause < WindowsToConfirmLoss ? _pausedSeconds - lostSeconds : 0;
        TakenAt += writtenOff;
        StartWindow(now, _leastLag - writtenOff);
        return (long)(lostSeconds * sampleRateHz);
    }

    private void StartWindow(double now, double lagSeconds)
    {
        _windowEnd = now + _windowSeconds;
        _leastLag = double.PositiveInfinity;
        LagSeconds = lagSeconds;
    }
}
