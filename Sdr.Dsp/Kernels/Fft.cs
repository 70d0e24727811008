using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>
/// A single-precision FFT of a power-of-two length: in place, unscaled, and in natural order. Its rounding noise is about 135 dB
/// below the signal. Instances share twiddle factors by length, and scratch memory by thread.
/// </summary>
internal sealed class Fft
{
    // Keeps the two halves of the scratch memory out of each other's cache sets.
    private const int ScratchGapFloats = 17 * Simd.MaxLanes;

    private static readonly FloatBuffer?[,] SharedTwiddles = new FloatBuffer?[31, Simd.MaxLanes + 1];

    /// <summary>Shared, so that many channels' transforms use the same cache lines.</summary>
    [ThreadStatic]
    private static FloatBuffer? _scratch;

    private readonly FloatBuffer _twiddles;
    private readonly int _lanes;

    public Fft(int length) : this(length, Simd.Lanes)
    {
    }

    /// <summary>Uses vectors of at most <paramref name="mostLanes"/> floats.</summary>
    public Fft(int length, int mostLanes)
    {
        if (!BitOperations.IsPow2(length))
            throw new ArgumentOutOfRangeException(nameof(length), length, "An FFT's length must be a power of two.");
        Length = length;
        _lanes = length < 16 ? 1 : Math.Min(Math.Min(mostLanes, Simd.Lanes), length / 4);
        _twiddles = SharedTwiddles[Math.ILogB(length), _lanes] ??= MakeTwiddles(length, _lanes);
    }

    public int Length { get; }

    private int ScratchLength => 4 * Length + ScratchGapFloats + FftKernel.TileFloats;

    /// <summary>X[k] = Σ x[n] exp(-2πj nk / N). Bin 0 is 0 Hz and the upper half is negative.</summary>
    public void Forward(IqSpan samples) => Forward(samples, samples);

    /// <summary>The same, leaving the input as it is.</summary>
    public unsafe void Forward(IqSpan samples, IqSpan bins)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(samples.Length, Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(bins.Length, Length);
        fixed (float* xi = samples.I, xq = samples.Q, yi = bins.I, yq = bins.Q)
        fixed (float* twiddles = _twiddles.First(1), scratch = (_scratch ??= new()).First(ScratchLength))
            Simd.Run(new FftKernel(xi, xq, yi, yq, twiddles, scratch, scratch + 2 * Length + ScratchGapFloats), Length, _lanes);
    }

    /// <summary>x[n] = Σ X[k] exp(2πj nk / N), so that a round trip multiplies by <see cref="Length"/>.</summary>
    public void Inverse(IqSpan bins) => Forward(new IqSpan(bins.Q, bins.I));

    /// <summary>The factors of every pass but the last, as <see cref="FftKernel"/> reads them.</summary>
    private static FloatBuffer MakeTwiddles(int length, int lanes)
    {
        int quarter = length / 4, total = 1;
        for (int stride = 1; stride < quarter; stride *= 4)
            total += (int)FftKernel.FactorsBefore(quarter, stride, lanes);
        var twiddles = new FloatBuffer();
        Span<float> table = twiddles.First(total);
        float[] cosine = new float[quarter + 1];
        for (int n = 0; n < quarter; n++)
            cosine[n] = (float)Math.Cos(Math.Tau * n / length);

        for (int stride = 1; stride < quarter; stride *= 4)
        {
            (int width, int step, int powers) = stride < lanes ? (lanes, lanes, 1) : (1, stride, 3);
            for (int first = 0; first < quarter; first += step)
            {
                for (int power = 1; power <= powers; power++, table = table[(2 * width)..])
                {
                    for (int lane = 0; lane < width; lane++)
                        (table[lane], table[width + lane]) = Root(cosine, power * ((first + lane) & -stride));
                }
            }
        }
        return twiddles;
    }

    /// <summary>exp(-2πj n / N) for n below 3N/4, from a quarter wave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (float I, float Q) Root(float[] cosine, int n)
    {
        int quarter = cosine.Length - 1, rest = n & (quarter - 1);
        float cos = cosine[rest], sin = cosine[quarter - rest];
        return n < quarter ? (cos, -sin) : n < 2 * quarter ? (-sin, -cos) : (-cos, sin);
    }
}
