using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>y[n] = x[n] turn[n] start, all complex: a table of turns, rotated to where the oscillator has got to.</summary>
internal readonly unsafe struct MixKernel(
    float* xi, float* xq, float* turnI, float* turnQ, float startI, float startQ, float* yi, float* yq) : IKernel
{
    public static void Mix(IqSpan input, IqSpan turns, float startI, float startQ, IqSpan output)
    {
        Simd.RequireLength(Math.Min(turns.Length, output.Length), input.Length);
        fixed (float* xi = input.I, xq = input.Q, ti = turns.I, tq = turns.Q, yi = output.I, yq = output.Q)
            Simd.Run(new MixKernel(xi, xq, ti, tq, startI, startQ, yi, yq), input.Length);
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        T si = T.All(startI), sq = T.All(startQ);
        for (; n + T.Count <= end; n += T.Count)
        {
            T ti = T.Load(turnI + n), tq = T.Load(turnQ + n), i = T.Load(xi + n), q = T.Load(xq + n);
            T cos = ti * si - tq * sq, sin = T.MultiplyAdd(ti, sq, tq * si);
            T.Store(i * cos - q * sin, yi + n);
            T.Store(T.MultiplyAdd(i, sin, q * cos), yq + n);
        }
        return n;
    }
}
