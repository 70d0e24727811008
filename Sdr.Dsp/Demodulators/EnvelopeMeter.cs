using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators;

/// <summary>
/// Measures FM against its noise by how steady the envelope is. With k = mean |x|⁴ / (mean |x|²)², which is 1 for a carrier and
/// 2 for noise, the carrier's share of the power is √(2 - k). It needs no quiet spectrum or quiet moment to compare with.
/// </summary>
internal sealed class EnvelopeMeter
{
    private readonly FloatBuffer _powers = new();
    private double _kurtosis = 2;

    /// <summary>From 0 to just under 1, over the last few frames.</summary>
    public double CarrierShare(IqSpan frame)
    {
        Span<float> powers = _powers.First(frame.Length);
        VectorMath.Powers(frame, powers);
        double sum = VectorMath.Sum(powers);
        double kurtosis = sum > 1e-15 ? powers.Length * (double)VectorMath.Dot(powers, powers) / (sum * sum) : 2;
        _kurtosis = (_kurtosis + Math.Clamp(kurtosis, 1 + 1e-6, 2.2)) / 2;
        return Math.Sqrt(Math.Max(0, 2 - _kurtosis));
    }
}
