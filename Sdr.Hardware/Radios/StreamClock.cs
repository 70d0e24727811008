namespace Sdr.Hardware.Radios;

/// <summary>
/// Works out when samples were taken, which drivers do not say. A sample is no younger than its arrival, and follows the one
/// before by a sample period: t[k] = min(arrival[k], t[k-1] + count / rate). However long blocks then wait in a driver or on
/// the network, this tells which were taken before a retune, and how long a gap was. Times are in seconds.
/// </summary>
internal sealed class StreamClock(double sampleRateHz)
{
    /// <summary>The radio's crystal may be this much slower than the computer's without seeming to fall behind.</summary>
    private const double SlowestClock = 1 + 500e-6;

    private const double WindowSeconds = 2;
    private const double SmallestSilentLossSeconds = 0.1;
    private const double SteadyLagSeconds = 0.02;

    private double _windowEnd;
    private double _leastLag;
    private double _previousLeastLag;

    /// <summary>When the latest sample was taken; NaN before the first.</summary>
    public double TakenAt { get; private set; } = double.NaN;

    /// <summary>How far behind the samples have stayed of late.</summary>
    public double LagSeconds => _previousLeastLag;

    /// <summary>Counts a block, and returns the samples that have proved to be missing without notice.</summary>
    public long Advance(int count, double now)
    {
        if (double.IsNaN(TakenAt))
            return Resume(count, now);
        TakenAt = Math.Min(now, TakenAt + count / sampleRateHz * SlowestClock);
        _leastLag = Math.Min(_leastLag, now - TakenAt);
        if (now < _windowEnd)
            return 0;

        // A backlog shrinks and a slow link's lag grows. Only a loss leaves a lag that stays as it is.
        bool isLoss = _leastLag > SmallestSilentLossSeconds && Math.Abs(_leastLag - _previousLeastLag) < SteadyLagSeconds;
        double lostSeconds = isLoss ? _leastLag : 0;
        TakenAt += lostSeconds;
        StartWindow(now, _leastLag - lostSeconds);
        return (long)(lostSeconds * sampleRateHz);
    }

    /// <summary>Counts a fresh block that follows a break, and returns the samples that the break would have held.</summary>
    public long Resume(int count, double now)
    {
        long missing = double.IsNaN(TakenAt) ? 0 : Math.Max(1, (long)((now - TakenAt) * sampleRateHz) - count);
        TakenAt = now;
        StartWindow(now, 0);
        return missing;
    }

    private void StartWindow(double now, double lag) =>
        (_windowEnd, _previousLeastLag, _leastLag) = (now + WindowSeconds, lag, double.PositiveInfinity);
}
