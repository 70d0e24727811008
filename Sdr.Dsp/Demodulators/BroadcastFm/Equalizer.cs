using Sdr.Dsp.Filters;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// Removes multipath. When the envelope ripples, a <see cref="ConstantModulusFit"/> is tried beside the signal path. Its taps are
/// used only once they remove most of the ripple, and are dropped when they stop helping or diverge.
/// </summary>
internal sealed class Equalizer
{
    private const double FadeSeconds = 0.0008;
    private const double AveragingSeconds = 0.05;

    // An echo 33 dB down.
    private const double NoticeableRipple = 5e-4;

    private const int TrialSteps = 20;
    private const int SettledFramesPerStep = 4;
    private const double RestSeconds = 1;
    private const double EngageBelowShare = 0.4;
    private const double UselessAboveShare = 0.7;
    private const double UselessForSeconds = 3;

    private readonly double _sampleRateHz;
    private readonly TapLayout _layout;
    private readonly MorphingFilter _filter;
    private readonly FloatBuffer _scratch = new();
    private ConstantModulusFit? _fit;
    private double _rippleIn;
    private double _rippleOut;
    private double _restSeconds;
    private double _uselessSeconds;
    private uint _framesSettled;
    private bool _isEngaged;

    public Equalizer(double sampleRateHz)
    {
        _sampleRateHz = sampleRateHz;
        _layout = TapLayout.For(sampleRateHz);
        _filter = new(_layout.LengthSamples, _layout.DelaySamples, (int)(FadeSeconds * sampleRateHz));

        // The filters before it start empty.
        _restSeconds = 0.02;
    }

    /// <summary>The echoes against the direct path; null while it is out.</summary>
    public double? EchoDb => _isEngaged ? 10 * Math.Log10(_fit!.EchoPower) : null;

    public double RemovedRipple => _isEngaged ? Math.Max(_rippleIn - _rippleOut, 0) : 0;

    /// <summary>Equalises a frame in place. Returns the envelope that is left.</summary>
    /// <param name="frame">The filtered channel.</param>
    /// <param name="commonRipple">The ripple that no IF filter would remove.</param>
    public Envelope Process(IqSpan frame, double commonRipple)
    {
        double seconds = frame.Length / _sampleRateHz;
        Envelope before = Envelope.Of(frame, _scratch);
        _restSeconds -= seconds;
        if (_isEngaged)
            Follow(frame, before, seconds, hasEcho: commonRipple > 0);
        else if (_restSeconds <= 0 && commonRipple > Math.Max(NoticeableRipple, before.Ripple / 3) && before.Power > 0)
            Try(frame, before, seconds);

        _filter.Process(frame);
        if (!_isEngaged)
            return before;
        Envelope after = Envelope.Of(frame, _scratch);
        Average(before.Ripple, after.Ripple, seconds / AveragingSeconds);
        return after;
    }

    private void Try(IqSpan frame, Envelope envelope, double seconds)
    {
        _fit ??= new(_layout);
        double ripple = _fit.Learn(frame, envelope.Power);
        Average(envelope.Ripple, ripple, Math.Max(1.0 / _fit.Steps, 2 * seconds / AveragingSeconds));
        if (_fit.Steps > TrialSteps / 2 && _rippleOut < EngageBelowShare * _rippleIn)
        {
            (_isEngaged, _uselessSeconds) = (true, 0);
            _filter.SetTaps(_fit.Taps, _layout.Spacing);
        }
        else if (_fit.Steps >= TrialSteps || double.IsNaN(ripple))
        {
            _fit.Reset();
            _restSeconds = RestSeconds;
        }
    }

    private void Follow(IqSpan frame, Envelope envelope, double seconds, bool hasEcho)
    {
        ConstantModulusFit fit = _fit!;
        bool hasDiverged = !(_rippleOut < 2 * _rippleIn + NoticeableRipple) || envelope.Power == 0;
        _uselessSeconds = !hasEcho || _rippleOut > UselessAboveShare * _rippleIn ? _uselessSeconds + seconds : 0;

        // A pause in the programme hides the echoes, and learning then would forget them.
        bool showsEchoes = Math.Max(envelope.Ripple, _rippleOut) > NoticeableRipple
            && Math.Abs(envelope.Ripple - _rippleOut) > (1 - UselessAboveShare) * _rippleOut;
        bool learns = showsEchoes && !hasDiverged && (!fit.IsSettled || ++_framesSettled % SettledFramesPerStep == 0);
        if (learns)
            hasDiverged = double.IsNaN(fit.Learn(frame, envelope.Power));
        if (hasDiverged || _uselessSeconds > UselessForSeconds)
        {
            fit.Reset();
            _isEngaged = false;
        }
        if (learns || !_isEngaged)
            _filter.SetTaps(fit.Taps, _layout.Spacing);
    }

    private void Average(double rippleIn, double rippleOut, double share)
    {
        _rippleIn += share * (rippleIn - _rippleIn);
        _rippleOut = share >= 1 ? rippleOut : _rippleOut + share * (rippleOut - _rippleOut);
    }
}
