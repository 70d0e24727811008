using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// Decides how much of the difference signal to use. Nothing is sent in quadrature to the subcarrier, so what is found there
/// equals the noise and interference in the difference signal. The blend keeps that below a fixed level.
/// </summary>
internal sealed class StereoBlend(double audioRateHz)
{
    // Mean square against 75 kHz of deviation: about 55 dB below a fully modulated tone.
    private const double TolerableNoise = 1e-6;

    private const double AveragingSeconds = 0.08;
    private const double LeakSeconds = 0.3;
    private const double FallSeconds = 0.04;
    private const double RiseSeconds = 0.4;

    // The target stands still until the noise has moved by about a decibel.
    private const double Hysteresis = 1.12;

    private double _noise;
    private double _target;
    private (double Side, double Slope, double WithSide, double WithSlope) _moments;

    /// <summary>From 0, mono, to 1.</summary>
    public double Amount { get; private set; }

    /// <summary>Returns the gain for this frame's difference signal.</summary>
    public Ramp Update(ReadOnlySpan<float> side, Span<float> quadrature, bool hasPilot)
    {
        double seconds = side.Length / audioRateHz, noise = NoiseIn(quadrature, side, seconds);
        _noise += (noise - _noise) * (Amount > 0 ? seconds / AveragingSeconds : 1);

        double wanted = hasPilot ? Math.Sqrt(TolerableNoise / (_noise + 1e-20)) : 0;
        _target = Math.Min(1, Math.Clamp(_target, wanted / Hysteresis, wanted * Hysteresis));
        double before = Amount;
        Amount = _target < Amount ? Math.Max(_target, Amount - seconds / FallSeconds) : Math.Min(_target, Amount + seconds / RiseSeconds);
        return new((float)before, (float)Amount);
    }

    /// <summary>
    /// A transmitter's phase error leaks the difference signal into quadrature, and a tilted response leaks its slope.
    /// Neither is noise, so both are fitted and taken out.
    /// </summary>
    private double NoiseIn(Span<float> quadrature, ReadOnlySpan<float> side, double seconds)
    {
        Span<float> rest = quadrature[1..^1], slope = stackalloc float[rest.Length];
        VectorMath.Combine(side[2..], 1, side, -1, slope);
        side = side[1..^1];
        double keep = 1 - seconds / LeakSeconds;
        _moments = (
            keep * _moments.Side + VectorMath.Dot(side, side) + 1e-12,
            keep * _moments.Slope + VectorMath.Dot(slope, slope) + 1e-12,
            keep * _moments.WithSide + VectorMath.Dot(rest, side),
            keep * _moments.WithSlope + VectorMath.Dot(rest, slope));
        VectorMath.Combine(rest, 1, side, (float)(-_moments.WithSide / _moments.Side), rest);
        VectorMath.Combine(rest, 1, slope, (float)(-_moments.WithSlope / _moments.Slope), rest);
        return VectorMath.Dot(rest, rest) / rest.Length;
    }
}
