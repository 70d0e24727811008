using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>From the multiplex M + S sin 2θ + pilot: M by low-pass, S by mixing with 2 sin 2θ, then L, R = M ± blend S.</summary>
internal sealed class StereoDecoder
{
    private readonly bool _isMono;
    private readonly PilotLoop _pilot;
    private readonly AudioFilter _midFilter, _sideFilter, _quadratureFilter;
    private readonly StereoBlend _blend;
    private readonly IqBuffer _subcarrier = new();
    private readonly FloatBuffer _louder = new();

    public StereoDecoder(double multiplexRateHz, double deemphasisSeconds, bool isMono)
    {
        _isMono = isMono;
        _pilot = new(multiplexRateHz);
        _midFilter = new(multiplexRateHz, deemphasisSeconds);
        _sideFilter = new(multiplexRateHz, deemphasisSeconds);
        _quadratureFilter = new(multiplexRateHz, deemphasisSeconds);
        _blend = new(AudioRateHz);
    }

    public double AudioRateHz => _midFilter.RateHz;

    public bool HasPilot => _pilot.IsLocked;

    public double Blend => _blend.Amount;

    /// <summary>Decodes a frame, which it overwrites. Returns the samples written.</summary>
    public int Process(Span<float> multiplex, Span<float> left, Span<float> right)
    {
        IqSpan subcarrier = _subcarrier.First(multiplex.Length);
        _pilot.Process(multiplex, subcarrier);

        Span<float> louder = _louder.First(multiplex.Length);
        VectorMath.Combine(multiplex, 4, multiplex, 0, louder);
        VectorMath.Multiply(subcarrier.I, louder, subcarrier.I);
        VectorMath.Multiply(subcarrier.Q, louder, subcarrier.Q);
        Span<float> mid = _midFilter.Process(multiplex), side = _sideFilter.Process(subcarrier.Q);
        Ramp blend = _blend.Update(side, _quadratureFilter.Process(subcarrier.I), HasPilot && !_isMono);

        VectorMath.Combine(mid, 1, side, blend, left);
        VectorMath.Combine(mid, 1, side, new(-blend.From, -blend.To), right);
        return mid.Length;
    }
}
