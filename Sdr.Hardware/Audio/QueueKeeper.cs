namespace Sdr.Hardware.Audio;

/// <summary>
/// Keeps a sound device's queue short but never empty, from counts alone. A dry queue gets a cushion of silence; sound that has
/// lain unneeded in it for a second is skipped; and between those rare steps <see cref="DriftController"/> holds the depth.
/// </summary>
internal sealed class QueueKeeper
{
    private const int Millisecond = ISpeaker.RateHz / 1000;
    private const int Second = ISpeaker.RateHz;

    /// <summary>One device period, and 30 ms for a block to be late.</summary>
    private const int CushionFrames = ISoundDevice.PeriodFrames + 30 * Millisecond;

    /// <summary>
    /// A fresh cushion leaves the queue's low point between 30 ms and the whole cushion. Above this is surplus.
    /// </summary>
    private const int HighestLowFrames = CushionFrames + 15 * Millisecond;

    private const int TrimmedLowFrames = CushionFrames - 20 * Millisecond;

    /// <summary>More than rtl_tcp's longest burst on top of the cushion.</summary>
    private const int DeepestFrames = 900 * Millisecond;

    private const int RelapseFrames = 10 * Second;
    private const int PatientSeconds = 30;

    private readonly DriftController _drift = new();
    private bool _hasStarted;
    private bool _isRecovering;
    private long _framesSinceRecovery = RelapseFrames;
    private int _framesToSkip;

    /// <summary>
    /// Delivery is so uneven that trimming brought another underrun, so a surplus must last much longer to be believed.
    /// </summary>
    private bool _isPatient;

    private int _framesThisSecond;
    private int _lowThisSecond;
    private int _seconds;
    private int _lowestLow;
    private int _highestLow;

    public double Ratio => _drift.Ratio;

    public long Underruns { get; private set; }

    /// <summary>The next empty queue is a new device's, not an underrun.</summary>
    public void Restart() => _hasStarted = false;

    /// <summary>Says how much silence to put before a block, and how much of the block's start to skip.</summary>
    public (int SilenceFrames, int SkipFrames) Admit(int queuedFrames, int blockFrames)
    {
        _framesSinceRecovery += blockFrames;
        if (queuedFrames == 0)
        {
            Refill();
            return (CushionFrames, 0);
        }
        if (_framesToSkip == 0)
            Watch(queuedFrames, blockFrames);
        int skipFrames = Math.Min(_framesToSkip, blockFrames);
        _framesToSkip -= skipFrames;
        return (0, skipFrames);
    }

    private void Refill()
    {
        if (_hasStarted)
        {
            Underruns++;
            _isPatient |= _framesSinceRecovery < RelapseFrames;
        }
        (_isRecovering, _hasStarted) = (_hasStarted, true);
        Disturb(skipFrames: 0);

        // A stall's backlog comes at once, so the first look, whose low point is the bare cushion, can be short.
        (_framesThisSecond, _lowThisSecond) = (Second * 3 / 4, CushionFrames);
    }

    private void Watch(int queuedFrames, int blockFrames)
    {
        if (queuedFrames > DeepestFrames)
        {
            Disturb(blockFrames);
            return;
        }
        _drift.Observe(queuedFrames, blockFrames);
        _lowThisSecond = _framesThisSecond == 0 ? queuedFrames : Math.Min(_lowThisSecond, queuedFrames);
        _framesThisSecond += blockFrames;
        if (_framesThisSecond >= Second)
            EndSecond();
    }

    private void EndSecond()
    {
        _lowestLow = _seconds == 0 ? _lowThisSecond : Math.Min(_lowestLow, _lowThisSecond);
        _highestLow = _seconds == 0 ? _lowThisSecond : Math.Max(_highestLow, _lowThisSecond);
        _framesThisSecond = 0;
        if (++_seconds < (_isPatient ? PatientSeconds : 1))
            return;
        _seconds = 0;
        _isPatient &= _highestLow - _lowestLow > HighestLowFrames - TrimmedLowFrames;
        if (_lowestLow <= HighestLowFrames)
            return;
        if (_isRecovering)
            (_isRecovering, _framesSinceRecovery) = (false, 0);
        Disturb(_lowestLow - TrimmedLowFrames);
    }

    private void Disturb(int skipFrames)
    {
        (_framesToSkip, _framesThisSecond, _seconds) = (skipFrames, 0, 0);
        _drift.Resettle();
    }
}
