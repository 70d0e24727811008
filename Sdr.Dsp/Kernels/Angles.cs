using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>The arctangent, as a polynomial: the runtime's is not vectorised. It is good to a float's last bit or two.</summary>
internal static unsafe class Angles
{
    /// <summary>y[n] = scale arg(x[n + 1] x[n]*), so there is one fewer output than there are samples. Zero gives zero.</summary>
    public static void Steps(IqSpan samples, float scale, Span<float> output)
    {
        Simd.RequireLength(output.Length, samples.Length - 1);
        fixed (float* i = samples.I, q = samples.Q, y = output)
            Simd.Run(new StepKernel(i, q, scale, y), samples.Length - 1);
    }

    /// <summary>A step's angle as nearest + atan(ratio), with nearest a multiple of π / 2 and |ratio| ≤ 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Reduce<T>(float* i, float* q, out T nearest, out T ratio) where T : struct, ILanes<T>
    {
        T lastI = T.Load(i), lastQ = T.Load(q), nextI = T.Load(i + 1), nextQ = T.Load(q + 1);
        T x = T.MultiplyAdd(nextI, lastI, nextQ * lastQ), y = nextQ * lastI - nextI * lastQ;
        T zero = default, sign = T.All(-0f), height = T.Abs(y), width = T.Abs(x);
        ratio = (T.Min(height, width) / T.Max(T.Max(height, width), T.All(1e-37f))) ^ ((x ^ y ^ (width - height)) & sign);
        nearest = T.IfLess(width, height, T.All(MathF.PI / 2), T.IfLess(x, zero, T.All(MathF.PI), zero)) ^ (y & sign);
    }

    /// <summary>A least-squares fit in odd powers, from -1 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Atan<T>(T ratio) where T : struct, ILanes<T>
    {
        T square = ratio * ratio;
        T series = T.MultiplyAdd(T.All(0.00254626892f), square, T.All(-0.0148145758f));
        series = T.MultiplyAdd(series, square, T.All(0.040576743f));
        series = T.MultiplyAdd(series, square, T.All(-0.0731751752f));
        series = T.MultiplyAdd(series, square, T.All(0.105490003f));
        series = T.MultiplyAdd(series, square, T.All(-0.141789929f));
        series = T.MultiplyAdd(series, square, T.All(0.199894197f));
        series = T.MultiplyAdd(series, square, T.All(-0.333329363f));
        return T.MultiplyAdd(series, square * ratio, ratio);
    }

    private readonly struct StepKernel(float* i, float* q, float scale, float* y) : IKernel
    {
        private const int Batch = 16;

        /// <summary>Two short loops overlap their iterations far better than one with a long chain of dependences.</summary>
        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            float* fromI = i, fromQ = q, to = y, ratios = stackalloc float[Batch * T.Count];
            T gain = T.All(scale);
            while (n + T.Count <= end)
            {
                nint count = Math.Min((end - n) & -T.Count, Batch * T.Count);
                for (nint k = 0; k < count; k += T.Count)
                {
                    Reduce(fromI + n + k, fromQ + n + k, out T nearest, out T ratio);
                    T.Store(nearest, to + n + k);
                    T.Store(ratio, ratios + k);
                }
                for (nint k = 0; k < count; k += T.Count, n += T.Count)
                    T.Store(gain * (T.Load(to + n) + Atan(T.Load(ratios + k))), to + n);
            }
            return n;
        }
    }
}
