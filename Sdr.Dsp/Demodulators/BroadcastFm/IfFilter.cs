using Sdr.Dsp.Filters;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// The IF filter, h[k] = lowpass[k] exp(j 2π fc k / fs) about its middle tap. Every width and centre has the same delay and
/// phase, so that one fades into another unheard. It follows a mistuned station.
/// </summary>
internal sealed class IfFilter
{
    private const double FadeSeconds = 0.0015;
    private const double MaxMistuningHz = 25_000;

    // Being off centre by less than this costs nothing, and real taps are half the work.
    private const double CenterStepHz = 3_000;

    private readonly double _sampleRateHz;
    private readonly int _length;
    private readonly double? _fixedHalfWidthHz;
    private readonly WidthChooser _chooser;
    private readonly MorphingFilter _filter;
    private readonly IqBuffer _centering = new(), _taps = new();
    private double? _halfWidthHz;
    private double _centerHz;

    public IfFilter(double sampleRateHz, double? bandwidthHz)
    {
        _sampleRateHz = sampleRateHz;
        _length = 2 * Math.Max(HalfLength(100e3), HalfLength(200e3)) + 1;
        _filter = new(_length, _length / 2, (int)(FadeSeconds * sampleRateHz));
        _chooser = new(sampleRateHz);
        _fixedHalfWidthHz = bandwidthHz / 2;
        Center(0);

        int HalfLength(double halfWidthHz) => new KaiserWindow(SpecFor(halfWidthHz), sampleRateHz).HalfLength;
    }

    public Passband Passband
    {
        get
        {
            double halfWidthHz = Math.Min(_halfWidthHz ?? BroadcastFmDemodulator.HalfWidthHz, _sampleRateHz / 2);
            return new(_centerHz - halfWidthHz, _centerHz + halfWidthHz);
        }
    }

    /// <summary>The filter that noise or a neighbour has forced in; null for none, or for the listener's own.</summary>
    public double? ForcedHalfWidthHz => _fixedHalfWidthHz is null ? _halfWidthHz : null;

    /// <inheritdoc cref="WidthChooser.CommonRipple"/>
    public double CommonRipple => _chooser.CommonRipple;

    public double NoiseBandwidthHz => Math.Min(2 * _halfWidthHz ?? _sampleRateHz, _sampleRateHz);

    /// <summary>A narrow filter must be steep; a wide one must be flat, since its ripple is then the only distortion.</summary>
    public static LowPassSpec SpecFor(double halfWidthHz) =>
        halfWidthHz < 125e3 ? new(halfWidthHz - 15e3, halfWidthHz + 15e3, 68) : new(halfWidthHz - 22e3, halfWidthHz + 22e3, 98);

    /// <summary>Filters a frame in place.</summary>
    /// <param name="frame">The channel.</param>
    /// <param name="mistuningHz">Where the carrier has been lately.</param>
    /// <param name="echoRipple">The envelope ripple that the equaliser is removing.</param>
    public void Process(IqSpan frame, double mistuningHz, double echoRipple)
    {
        mistuningHz = Math.Clamp(mistuningHz, -MaxMistuningHz, MaxMistuningHz);
        bool hasMoved = Math.Abs(mistuningHz - _centerHz) > 0.8 * CenterStepHz;
        if (hasMoved)
            Center(Math.Round(mistuningHz / CenterStepHz) * CenterStepHz);
        _chooser.Update(frame, _centering.First(_length), echoRipple);
        double? wantedHz = _fixedHalfWidthHz ?? _chooser.HalfWidthHz;
        if (hasMoved || wantedHz != _halfWidthHz)
            Redesign(wantedHz);
        _filter.Process(frame);
    }

    private void Center(double centerHz)
    {
        _centerHz = centerHz;
        IqSpan turns = _centering.First(_length);
        for (int n = 0; n < _length; n++)
            (turns.Q[n], turns.I[n]) = float.SinCosPi((float)(-2 * centerHz * (n - _length / 2) / _sampleRateHz));
    }

    private void Redesign(double? halfWidthHz)
    {
        _halfWidthHz = halfWidthHz;
        float[] lowPass = halfWidthHz is { } hz ? FirDesign.LowPass(SpecFor(hz), _sampleRateHz) : [1];
        IqSpan taps = _taps.First(_length), turns = _centering.First(_length);
        for (int n = 0, k = (lowPass.Length - _length) / 2; n < _length; n++, k++)
        {
            float gain = k >= 0 && k < lowPass.Length ? lowPass[k] : 0;
            (taps.I[n], taps.Q[n]) = (gain * turns.I[n], gain * turns.Q[n]);
        }
        _filter.SetTaps(taps);
    }
}
