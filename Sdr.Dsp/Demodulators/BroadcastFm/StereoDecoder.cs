using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>From the multiplex M + S sin 2θ + pilot: M by low-pass, S by mixing with 2 sin 2θ, then L, R = M ± blend S.</summary>
internal sealed class StereoDecoder
{
    // Mistuning is DC. This takes 0.01 dB from 40 Hz.
    private const double DcCutoffHz = 2;

    private readonly bool _isMono;
    private readonly PilotLoop _pilot;
    private readonly AudioFilter _midFilter, _sideFilter, _quadratureFilter;
    private readonly StereoBlend _blend;
    private readonly DcBlocker _leftDc, _rightDc;
    private readonly IqBuffer _subcarrier = new();

    public StereoDecoder(double multiplexRateHz, double deemphasisSeconds, bool isMono)
    {
        _isMono = isMono;
        _pilot = new(multiplexRateHz);
        var design = new AudioFilter.Design(multiplexRateHz, deemphasisSeconds);
        (_midFilter, _sideFilter, _quadratureFilter) = (new(design), new(design), new(design));
        AudioRateHz = design.RateHz;
        _blend = new(AudioRateHz);
        (_leftDc, _rightDc) = (new(DcCutoffHz, AudioRateHz), new(DcCutoffHz, AudioRateHz));
    }

    public double AudioRateHz { get; }

    public bool HasPilot => _pilot.IsLocked;

    public double Blend => _blend.Amount;

    /// <summary>Decodes a frame, which it overwrites. Returns the samples written.</summary>
    /// <param name="multiplex">The frame.</param>
    /// <param name="forcedHalfWidthHz">The IF filter, if reception has forced one in.</param>
    /// <param name="left">The left channel.</param>
    /// <param name="right">The right channel.</param>
    public int Process(Span<float> multiplex, double? forcedHalfWidthHz, Span<float> left, Span<float> right)
    {
        IqSpan mixed = _subcarrier.First(multiplex.Length);
        _pilot.Process(multiplex, mixed);
        VectorMath.Multiply(mixed.I, multiplex, mixed.I);
        VectorMath.Multiply(mixed.Q, multiplex, mixed.Q);

        Span<float> mid = _midFilter.Process(multiplex), side = mid;
        Ramp blend = 0;
        if (!_isMono)
        {
            side = _sideFilter.Process(mixed.Q);
            blend = _blend.Update(side, _quadratureFilter.Process(mixed.I), HasPilot, forcedHalfWidthHz);
        }

        VectorMath.Combine(mid, 1, side, blend, left);
        VectorMath.Combine(mid, 1, side, new(-blend.From, -blend.To), right);
        _leftDc.Process(left[..mid.Length]);
        _rightDc.Process(right[..mid.Length]);
        return mid.Length;
    }
}
