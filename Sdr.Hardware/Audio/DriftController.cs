namespace Sdr.Hardware.Audio;

/// <summary>
/// Matches a source's clock to a sound device's by proportional control: ratio = 1 - k (mean depth - set point). The set
/// point is wherever the queue settled after it was last disturbed, so there is no initial error and no integrator to wind
/// up. Time is counted in frames.
/// </summary>
internal sealed class DriftController
{
    /// <summary>Clocks 200 ppm apart move the depth by 10 ms, with a time constant of 50 s.</summary>
    private const double RatioPerFrame = 200e-6 / (0.010 * ISpeaker.RateHz);

    /// <summary>The largest correction, a pitch change of 0.87 cent.</summary>
    private const double LargestCorrection = 500e-6;

    /// <summary>Long enough to smooth out bursts, and short enough to keep the loop well damped.</summary>
    private const double SmoothingFrames = 8.0 * ISpeaker.RateHz;

    private double _meanDepth;
    private double _setPoint;
    private double _framesSeen;

    /// <summary>Frames to play for each frame received.</summary>
    public double Ratio { get; private set; } = 1;

    /// <summary>Takes the depth of the queue just before a block joins it.</summary>
    public void Observe(int queuedFrames, int blockFrames)
    {
        _framesSeen += blockFrames;
        double weight = Math.Min(1, blockFrames / Math.Min(_framesSeen, SmoothingFrames));
        _meanDepth += weight * (queuedFrames + blockFrames / 2.0 - _meanDepth);
        if (_framesSeen - blockFrames < SmoothingFrames)
            _setPoint = _meanDepth + (Ratio - 1) / RatioPerFrame;
        else
            Ratio = 1 - Math.Clamp((_meanDepth - _setPoint) * RatioPerFrame, -LargestCorrection, LargestCorrection);
    }

    /// <summary>The depth has jumped, but the clocks have not: holds the ratio while a new set point is found.</summary>
    public void Resettle() => _framesSeen = 0;
}
