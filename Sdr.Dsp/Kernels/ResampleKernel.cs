using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>
/// y[m] = Σ h(k, position) x[⌊position⌋ + k]. The table holds, for each of <see cref="Phases"/> parts of a sample,
/// four rows: the coefficients of a cubic in the rest of the position.
/// </summary>
internal readonly unsafe struct ResampleKernel(float* x, float* table, int tapCount, long start, long step, float* y) : IKernel
{
    public const int FractionBits = 40;
    public const int Phases = 1 << PhaseBits;

    private const int PhaseBits = 5;
    private const int RestBits = FractionBits - PhaseBits;

    /// <summary>Positions are in samples, with <see cref="FractionBits"/> binary places.</summary>
    public static void Resample(ReadOnlySpan<float> samples, ReadOnlySpan<float> table, long start, long step, Span<float> output)
    {
        int tapCount = table.Length / (4 * Phases);
        Simd.RequireLength(samples.Length, (int)((start + (output.Length - 1) * step) >> FractionBits) + tapCount);
        fixed (float* x = samples, h = table, y = output)
            Simd.Run(new ResampleKernel(x, h, tapCount, start, step, y), output.Length);
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        nint length = tapCount;
        for (long position = start + n * step; n < end; n++, position += step)
        {
            float* from = x + (position >> FractionBits);
            float* row = table + (position >> RestBits & (Phases - 1)) * 4 * length;
            T rest = T.All((position & ((1L << RestBits) - 1)) * (1f / (1L << RestBits))), sum = default;
            for (float* stop = row + length; row < stop; row += T.Count, from += T.Count)
            {
                T gain = T.MultiplyAdd(T.Load(row + 3 * length), rest, T.Load(row + 2 * length));
                gain = T.MultiplyAdd(T.MultiplyAdd(gain, rest, T.Load(row + length)), rest, T.Load(row));
                sum = T.MultiplyAdd(gain, T.Load(from), sum);
            }
            y[n] = T.Sum(sum);
        }
        return n;
    }
}
