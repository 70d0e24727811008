using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>Arithmetic on the magnitudes of samples. An output may be the input.</summary>
internal static unsafe class Magnitudes
{
    /// <summary>The sum of the distances by which samples lie outside a range.</summary>
    public static float Excess(ReadOnlySpan<float> samples, float low, float high)
    {
        fixed (float* x = samples)
            return Simd.Run(new ExcessKernel(x, low, high), samples.Length).Total;
    }

    /// <summary>A hard limiter: x / |x|, with |x| written to <paramref name="sizes"/>.</summary>
    public static void Limit(IqSpan samples, Span<float> sizes)
    {
        Simd.RequireLength(sizes.Length, samples.Length);
        fixed (float* i = samples.I, q = samples.Q, y = sizes)
            Simd.Run(new LimitKernel(i, q, y), samples.Length);
    }

    /// <summary>The regularised reciprocal x* / (|x|² + floor).</summary>
    public static void Invert(IqSpan samples, float floor)
    {
        fixed (float* i = samples.I, q = samples.Q)
            Simd.Run(new InvertKernel(i, q, floor), samples.Length);
    }

    private struct ExcessKernel(float* x, float low, float high) : IKernel
    {
        public float Total { get; private set; }

        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            T sum = default, bottom = T.All(low), top = T.All(high);
            for (; n + T.Count <= end; n += T.Count)
                sum += T.Max(T.Max(T.Load(x + n) - top, bottom - T.Load(x + n)), default);
            Total += T.Sum(sum);
            return n;
        }
    }

    private readonly struct LimitKernel(float* i, float* q, float* sizes) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            for (; n + T.Count <= end; n += T.Count)
            {
                T a = T.Load(i + n), b = T.Load(q + n), size = T.Sqrt(T.MultiplyAdd(a, a, T.MultiplyAdd(b, b, T.All(1e-30f))));
                T gain = T.All(1) / size;
                T.Store(a * gain, i + n);
                T.Store(b * gain, q + n);
                T.Store(size, sizes + n);
            }
            return n;
        }
    }

    private readonly struct InvertKernel(float* i, float* q, float floor) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            for (; n + T.Count <= end; n += T.Count)
            {
                T a = T.Load(i + n), b = T.Load(q + n), gain = T.All(1) / T.MultiplyAdd(a, a, T.MultiplyAdd(b, b, T.All(floor)));
                T.Store(a * gain, i + n);
                T.Store(T.NegatedMultiplyAdd(b, gain, default), q + n);
            }
            return n;
        }
    }
}
