using System.Runtime.CompilerServices;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Rates;

/// <summary>
/// One halving of a CIC decimator in its non-recursive form, H(z) = ((1 + z^-1) / 2)^N. It has no integrator to overflow, so it
/// works on floats, and each halving takes only the order that it needs.
/// </summary>
internal sealed class Cic : IDecimatingFilter
{
    // Enough to fill whole vectors, and to keep the output behind the input when they are the same memory.
    private const int SeamSamples = 2 * Simd.MaxLanes;

    private readonly float[] _taps;

    // The samples carried over, then the first of the next block. Only outputs that straddle the two are computed from here.
    private readonly float[] _seam;
    private int _carried;

    public Cic(int order)
    {
        // The binomial coefficients, oldest sample's first, after a zero if that makes their number even.
        _taps = new float[order + 2 - order % 2];
        _taps[^1] = 1f / (1 << order);
        for (int k = 1; k <= order; k++)
            _taps[^(k + 1)] = _taps[^k] * (order + 1 - k) / k;
        _seam = new float[_taps.Length + SeamSamples];
        _carried = _taps.Length - 2;
    }

    /// <summary>The least N that attenuates everything that would alias into the passband.</summary>
    public static int Order(double passHz, double attenuationDb, double sampleRateHz) =>
        (int)Math.Ceiling(attenuationDb / (-20 * Math.Log10(Math.Tan(Math.PI * passHz / sampleRateHz))));

    /// <summary>The droop: cos^N(π f / fs).</summary>
    public static double GainAt(double frequencyHz, int order, double sampleRateHz) =>
        Math.Pow(Math.Cos(Math.PI * frequencyHz / sampleRateHz), order);

    [MethodImpl(Simd.Hot)]
    public int Process(ReadOnlySpan<float> input, Span<float> output)
    {
        int overlap = _taps.Length - 2, total = _carried + input.Length, count = (total - overlap) / 2;
        int inSeam = Math.Min(count, SeamSamples / 2), left = total - 2 * count;
        input[..Math.Min(input.Length, SeamSamples)].CopyTo(_seam.AsSpan(_carried));
        HalveKernel.Filter(_seam, _taps, output[..inSeam]);
        if (input.Length > SeamSamples)
        {
            HalveKernel.Filter(input[(SeamSamples - _carried)..], _taps, output[inSeam..count]);
            input[^left..].CopyTo(_seam);
        }
        else
        {
            _seam.AsSpan(2 * count, left).CopyTo(_seam);
        }
        _carried = left;
        return count;
    }
}
