using System.Numerics;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Correction;

/// <summary>
/// Removes the mirror images of I/Q imbalance with Q ← a Q + b I, where (1 + j b) / a = (1 - w) / (1 + w) for the leak w.
/// It looks at a few snapshots a second, and leaves the samples untouched until they prove a leak.
/// </summary>
internal sealed class ImbalanceCorrector(double sampleRateHz)
{
    private const int SnapshotLength = ImbalanceEstimator.SnapshotLength;
    private const double FirstGapSeconds = 0.005;
    private const double LaterGapSeconds = 0.25;

    /// <summary>A new correction comes in by this many small steps, 1/8000 s apart, so that it does not click.</summary>
    private const int GlideSteps = 256;

    private readonly ImbalanceEstimator _estimator = new();
    private readonly IqBuffer _snapshot = new();
    private readonly int _glideStepLength = (int)Math.Ceiling(sampleRateHz / 8000);
    private Complex _leak, _appliedLeak;
    private int _glideLeft, _gapLeft, _snapshotFilled;
    private long _snapshots;

    public void Process(IqSpan samples)
    {
        while (samples.Length > 0)
        {
            int count = Math.Min(samples.Length, _gapLeft > 0 ? _gapLeft : SnapshotLength - _snapshotFilled);
            if (_gapLeft > 0)
            {
                _gapLeft -= count;
            }
            else
            {
                samples[..count].CopyTo(_snapshot.First(SnapshotLength)[_snapshotFilled..]);
                _snapshotFilled += count;
            }
            Correct(samples[..count]);
            if (_snapshotFilled == SnapshotLength)
                UseSnapshot();
            samples = samples[count..];
        }
    }

    private void UseSnapshot()
    {
        _estimator.Add(_snapshot.First(SnapshotLength));
        _snapshotFilled = 0;
        if (++_snapshots % ImbalanceEstimator.SnapshotsPerEstimate == 0
            && _estimator.Estimate(_leak) is var leak && leak != _leak)
            (_leak, _glideLeft) = (leak, GlideSteps * _glideStepLength);

        // At even gaps, two unrelated steady carriers could seem to be in step.
        double unevenness = 0.5 + (_snapshots * _snapshots % 1009) * 0.618034 % 1;
        double gapSeconds = _snapshots < ImbalanceEstimator.SnapshotsPerEstimate ? FirstGapSeconds : LaterGapSeconds;
        _gapLeft = (int)(gapSeconds * unevenness * sampleRateHz);
    }

    private void Correct(IqSpan samples)
    {
        while (_glideLeft > 0 && samples.Length > 0)
        {
            if (_glideLeft % _glideStepLength == 0)
                _appliedLeak = _leak + (_appliedLeak - _leak) * (1 - (double)_glideStepLength / _glideLeft);
            int count = Math.Min(samples.Length, (_glideLeft - 1) % _glideStepLength + 1);
            Cancel(samples[..count], _appliedLeak);
            _glideLeft -= count;
            samples = samples[count..];
        }
        if (_appliedLeak != Complex.Zero)
            Cancel(samples, _appliedLeak);
    }

    private static void Cancel(IqSpan samples, Complex leak)
    {
        Complex ratio = (1 - leak) / (1 + leak);
        VectorMath.Combine(samples.Q, (float)(1 / ratio.Real), samples.I, (float)(ratio.Imaginary / ratio.Real), samples.Q);
    }
}
