using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// Decides how much of the difference signal to use. Nothing is sent in quadrature to the subcarrier, so what is found there
/// equals the noise N in the difference signal. The blend is min(1, T / N) for a tolerable noise T.
/// </summary>
internal sealed class StereoBlend(double audioRateHz)
{
    // Mean square against 75 kHz of deviation: 48 dB below a fully modulated tone, as at a carrier-to-noise ratio of 34 dB.
    private const double TolerableHiss = 5e-6;

    // What gets past a filter that a neighbour has narrowed is splatter and distortion, which are worse to hear than hiss.
    private const double StricterBelowHz = 150_000;
    private const double StricterDbPerHz = 0.32e-3;

    private const double AveragingSeconds = 0.15;
    private const double FallSeconds = 0.04;
    private const double RiseSeconds = 0.4;

    // Just after tuning there is no earlier sound to ease away from, so the rise is as quick as the fall.
    private const double NewStationSeconds = 0.25;

    // The target stands still until the noise has moved by about a decibel.
    private const double Hysteresis = 1.3;

    private double? _noise;
    private double _lastMeasured;
    private double _target;
    private double _ageSeconds;

    /// <summary>From 0, mono, to 1.</summary>
    public double Amount { get; private set; }

    /// <summary>Returns the gain for this frame's difference signal.</summary>
    public Ramp Update(ReadOnlySpan<float> side, Span<float> quadrature, bool hasPilot, double? forcedHalfWidthHz)
    {
        double seconds = side.Length / audioRateHz, before = Amount;
        if (hasPilot)
        {
            double stricterDb = StricterDbPerHz * Math.Max(StricterBelowHz - forcedHalfWidthHz ?? 0, 0);
            double wanted = TolerableHiss * Math.Pow(10, -stricterDb / 10) / Average(NoiseIn(quadrature, side), seconds);
            _target = Math.Min(1, Math.Clamp(_target, wanted / Hysteresis, wanted * Hysteresis));
        }
        else
        {
            (_target, _noise) = (0, null);
        }
        _ageSeconds += seconds;
        double riseSeconds = _ageSeconds < NewStationSeconds ? FallSeconds : RiseSeconds;
        Amount = Math.Clamp(_target, Amount - seconds / FallSeconds, Amount + seconds / riseSeconds);
        return new((float)before, (float)Amount);
    }

    /// <summary>
    /// One loud frame is a crash of static and is passed over, but a lasting rise too large to be chance counts for more.
    /// A fall goes by decibels, so that a burst is soon forgotten.
    /// </summary>
    private double Average(double measured, double seconds)
    {
        double noise = _noise ?? measured, latest = Math.Min(measured, Math.Max(_lastMeasured, 4 * noise));
        double share = seconds / (latest > 4 * noise ? AveragingSeconds / 4 : AveragingSeconds);
        _lastMeasured = measured;
        _noise = latest > noise / 4 ? noise + share * (latest - noise) : noise * Math.Pow(latest / noise, share);
        return _noise.Value;
    }

    /// <summary>
    /// A transmitter's phase error leaks the difference signal into quadrature, and a tilted response leaks its slope.
    /// Neither is noise, so both are fitted and taken out.
    /// </summary>
    private static double NoiseIn(Span<float> quadrature, ReadOnlySpan<float> side)
    {
        Span<float> rest = quadrature[1..^1], slope = stackalloc float[rest.Length];
        VectorMath.Combine(side[2..], 1, side, -1, slope);
        RemoveShareOf(side[1..^1], from: slope);
        RemoveShareOf(side[1..^1], from: rest);
        RemoveShareOf(slope, from: rest);
        return VectorMath.Dot(rest, rest) / rest.Length + 1e-12;
    }

    private static void RemoveShareOf(ReadOnlySpan<float> part, Span<float> from) =>
        VectorMath.Combine(from, 1, part, -VectorMath.Dot(from, part) / (VectorMath.Dot(part, part) + 1e-12f), from);
}
