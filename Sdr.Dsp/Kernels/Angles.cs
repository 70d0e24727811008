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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Atan2<T>(T y, T x) where T : struct, ILanes<T>
    {
        T zero = default, height = T.Abs(y), width = T.Abs(x);
        T ratio = T.Min(height, width) / T.Max(T.Max(height, width), T.All(1e-37f)), square = ratio * ratio;

        // A least-squares fit of atan(r) in odd powers, for r from 0 to 1.
        T series = T.MultiplyAdd(T.All(0.00254626892f), square, T.All(-0.0148145758f));
        series = T.MultiplyAdd(series, square, T.All(0.040576743f));
        series = T.MultiplyAdd(series, square, T.All(-0.0731751752f));
        series = T.MultiplyAdd(series, square, T.All(0.105490003f));
        series = T.MultiplyAdd(series, square, T.All(-0.141789929f));
        series = T.MultiplyAdd(series, square, T.All(0.199894197f));
        series = T.MultiplyAdd(series, square, T.All(-0.333329363f));
        T angle = T.MultiplyAdd(series * square, ratio, ratio);

        angle = T.IfLess(width, height, T.All(MathF.PI / 2) - angle, angle);
        angle = T.IfLess(x, zero, T.All(MathF.PI) - angle, angle);
        return T.IfLess(y, zero, zero - angle, angle);
    }

    private readonly struct StepKernel(float* i, float* q, float scale, float* y) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            T gain = T.All(scale);
            for (; n + T.Count <= end; n += T.Count)
            {
                T lastI = T.Load(i + n), lastQ = T.Load(q + n), nextI = T.Load(i + n + 1), nextQ = T.Load(q + n + 1);
                T.Store(gain * Atan2(nextQ * lastI - nextI * lastQ, T.MultiplyAdd(nextI, lastI, nextQ * lastQ)), y + n);
            }
            return n;
        }
    }
}
