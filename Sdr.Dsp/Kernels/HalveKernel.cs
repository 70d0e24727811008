using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>y[m] = Σ h[k] x[2m + k] for an even number of taps, so few that it pays to read the input where it lies.</summary>
internal readonly unsafe struct HalveKernel(float* x, float* taps, int tapCount, float* y) : IKernel
{
    public static void Filter(ReadOnlySpan<float> samples, ReadOnlySpan<float> taps, Span<float> output)
    {
        Simd.RequireLength(samples.Length, 2 * output.Length + taps.Length - 2);
        fixed (float* x = samples, h = taps, y = output)
            Simd.Run(new HalveKernel(x, h, taps.Length, y), output.Length);
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        float* h = taps, input = x, output = y;
        for (nint count = tapCount; n + T.Count <= end; n += T.Count)
        {
            T sum = default;
            for (nint k = 0; k < count; k += 2)
            {
                T.LoadPairs(input + 2 * n + k, out T even, out T odd);
                sum = T.MultiplyAdd(T.All(h[k]), even, T.MultiplyAdd(T.All(h[k + 1]), odd, sum));
            }
            T.Store(sum, output + n);
        }
        return n;
    }
}
