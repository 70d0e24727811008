using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// Removes multipath. When the envelope ripples, a <see cref="PathInverter"/> is tried beside the signal path. It goes in once it
/// removes most of the ripple, starts afresh if it loses track, and comes out when it stops helping. Out, this is a plain delay.
/// </summary>
internal sealed class Equalizer(double sampleRateHz, int frameLength)
{
    // The envelope's variance under an echo 35 dB down.
    private const float NoticeableVariance = 1.5e-4f;

    // Echoes are not worth a trial while they can explain less of the ripple than this.
    private const float LeastEchoShare = 0.4f;

    private const float Averaging = 0.2f;
    private const int LeastTrialSteps = 5, MostTrialSteps = 14;
    private const float EngageBelowShare = 0.5f, UselessAboveShare = 0.8f;
    private const double UselessForSeconds = 3;

    // After a failed trial there is a rest, unless the ripple grows by this factor.
    private const double RestSeconds = 0.7;
    private const float WakingGrowth = 3;

    // Leaving more ripple than there was means that the tracker has lost the path.
    private const float LostShare = 1.1f;
    private const int StepsBeforeLost = 8;

    // So does leaving much of it, step after step, when it had done far better: the fit is in a false minimum.
    private const float StuckShare = 0.15f, StuckGrowth = 30;
    private const int StepsWhenStuck = 16;

    // A path that hardly moves is learnt less often, which saves most of the work.
    private const int MostBlocksSkipped = 7;
    private const float StillShare = 0.05f, SurpriseShare = 1.5f;

    // Nor does it rest while the error is well above its recent least, which is forgotten at this rate.
    private const float UnsettledShare = 3, LeastVarianceRise = 1.01f;

    private readonly int _blockLength = frameLength / 2;
    private readonly SlidingWindow _window = new(frameLength / 2, frameLength);
    private readonly FloatBuffer _sizes = new();
    private readonly FitRecord _record = new();
    private PathInverter? _inverter;
    private float _varianceIn, _varianceOut, _leastVarianceOut, _outputLevel;
    private double _uselessSeconds;
    private int _blocksSkipped, _stuckSteps;
    private bool _isOnTrial, _isEngaged;

    // The filters before it start empty.
    private double _restSeconds = 0.02;
    private float _wakingVariance = float.PositiveInfinity;

    public int DelaySamples => 3 * _blockLength / 4;

    /// <summary>The echoes against the direct path; null while it is out.</summary>
    public double? EchoDb => _isEngaged ? 10 * Math.Log10(_inverter!.Path.EchoPower) : null;

    private bool IsLost => _varianceOut > LostShare * _varianceIn + 10 * NoticeableVariance || _stuckSteps > StepsWhenStuck;

    private bool IsActive => _isEngaged || _isOnTrial;

    /// <summary>Some of the next frame as it would be equalised, which is left as it is.</summary>
    public IqSpan Preview(IqSpan frame) => _isEngaged ? _inverter!.Preview(frame) : frame;

    /// <summary>Equalises a frame, which it may overwrite. The result is not to be changed.</summary>
    /// <param name="frame">The filtered channel.</param>
    /// <param name="envelope">Its envelope.</param>
    /// <param name="commonRipple">The most of its ripple that can be from echoes.</param>
    public IqSpan Process(IqSpan frame, Envelope envelope, double commonRipple)
    {
        IqSpan samples = _window.Push(frame);
        _restSeconds -= frame.Length / sampleRateHz;
        double variance = envelope.Ripple / 2;
        bool mayBeEcho =
            envelope.Power > 0 && Math.Min(commonRipple / 2, variance) > Math.Max(NoticeableVariance, LeastEchoShare * variance);
        if (!IsActive && mayBeEcho && (_restSeconds <= 0 || variance > _wakingVariance))
        {
            (_inverter ??= new(sampleRateHz, _blockLength)).Path.Reset((float)Math.Sqrt(envelope.Power));
            _isOnTrial = true;
        }
        if (!IsActive)
            return samples.Slice(_blockLength - DelaySamples, frame.Length);
        for (int start = 0; start < frame.Length; start += _blockLength)
            ProcessBlock(samples.Slice(start, 2 * _blockLength), frame.Slice(start, _blockLength));
        return frame;
    }

    /// <summary>The block fades from the last response to the new one, either of which may be none.</summary>
    private void ProcessBlock(IqSpan window, IqSpan output)
    {
        IqSpan plain = window[PathInverter.OutputBlock(_blockLength)];
        if (!IsActive)
        {
            plain.CopyTo(output);
            return;
        }
        PathInverter inverter = _inverter!;
        bool wasEngaged = _isEngaged;
        inverter.Load(window);
        (wasEngaged ? inverter.Equalize(_outputLevel) : plain).CopyTo(output);
        if (wasEngaged && IsStill(output))
            return;

        Learn(window[PathInverter.LearnedBlock(_blockLength)]);
        if (_isEngaged)
            inverter.Refresh();
        if (wasEngaged || _isEngaged)
            VectorMath.CrossFade(output, _isEngaged ? inverter.Equalize(_outputLevel) : plain, new(0, 1), output);
    }

    private bool IsStill(IqSpan equalized)
    {
        MultipathTracker path = _inverter!.Path;
        int blocks = ++_blocksSkipped + 1;
        return _blocksSkipped <= MostBlocksSkipped && path.Steps > 4 * MostTrialSteps
            && _varianceOut < UnsettledShare * _leastVarianceOut && path.Motion * blocks * blocks < StillShare * _varianceOut
            && Measure(equalized).Variance < SurpriseShare * _varianceOut;
    }

    private void Learn(IqSpan block)
    {
        MultipathTracker path = _inverter!.Path;
        (float level, float varianceIn) = Measure(block);
        float varianceOut = level > 0 ? _inverter.Learn(_isEngaged ? _record.Doubt : 0) : float.NaN;
        float share = path.Steps <= 1 ? 1 : _isOnTrial ? 2 * Averaging : Averaging;
        (_varianceIn, _varianceOut) = (float.Lerp(_varianceIn, varianceIn, share), float.Lerp(_varianceOut, varianceOut, share));
        _leastVarianceOut = path.Steps <= 1 ? _varianceOut : Math.Min(LeastVarianceRise * _leastVarianceOut, _varianceOut);
        if (_isEngaged)
            _record.Add(_varianceIn, _varianceOut, path.EchoPower);
        else
            _record.Restart(_varianceIn, _varianceOut);
        bool isUseless = _varianceOut > UselessAboveShare * _varianceIn;
        _uselessSeconds = isUseless ? _uselessSeconds + Math.Max(_blocksSkipped, 1) * _blockLength / sampleRateHz : 0;
        _blocksSkipped = 0;
        _stuckSteps = _varianceOut > Math.Max(StuckShare * _varianceIn, StuckGrowth * _leastVarianceOut) ? _stuckSteps + 1 : 0;

        if (float.IsNaN(varianceOut) || _uselessSeconds > UselessForSeconds || _record.IsSpurious)
            Rest();
        else if (_isOnTrial && path.Steps >= LeastTrialSteps && _varianceOut < EngageBelowShare * _varianceIn)
            (_isOnTrial, _isEngaged, _outputLevel) = (false, true, level);
        else if (_isOnTrial && path.Steps >= (isUseless ? LeastTrialSteps : MostTrialSteps))
            Rest();
        else if (_isEngaged && path.Steps > StepsBeforeLost && IsLost)
            path.Reset(level);
    }

    private void Rest()
    {
        (_isOnTrial, _isEngaged, _restSeconds, _wakingVariance) = (false, false, RestSeconds, WakingGrowth * _varianceIn);
        (_varianceIn, _varianceOut, _uselessSeconds) = (0, 0, 0);
    }

    /// <summary>The envelope's mean, and its variance as a share of that mean's square.</summary>
    private (float Level, float Variance) Measure(IqSpan block)
    {
        Span<float> sizes = _sizes.First(block.Length);
        VectorMath.Magnitudes(block, sizes);
        float level = VectorMath.Sum(sizes) / sizes.Length;
        VectorMath.Scale(sizes, 1 / (level + 1e-30f), offset: -1);
        return (level, VectorMath.Dot(sizes, sizes) / sizes.Length);
    }
}
