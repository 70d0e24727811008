using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>y[n] = x[n] turn[n] start, all complex: a table of turns, rotated to where the oscillator has got to.</summary>
internal readonly unsafe struct MixKernel(
    float* xi, float* xq, float* turnI, float* turnQ, float startI, float startQ, float* yi, float* yq) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Mix(IqSpan input, IqSpan turns, float startI, float startQ, IqSpan output)
    {
        Simd.RequireLength(Math.Min(turns.Length, output.Length), input.Length);
        fixed (float* xi = input.I, xq = input.Q, ti = turns.I, tq = turns.Q, yi = output.I, yq = output.Q)
            Simd.Run(new MixKernel(xi, xq, ti, tq, startI, startQ, yi, yq), input.Length);
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        // Copies stay in registers, where fields would be read again after every store.
        float* fromI = xi, fromQ = xq, cosines = turnI, sines = turnQ, toI = yi, toQ = yq;
        T si = T.All(startI), sq = T.All(startQ);
        for (; n + T.Count <= end; n += T.Count)
        {
            T ti = T.Load(cosines + n), tq = T.Load(sines + n), i = T.Load(fromI + n), q = T.Load(fromQ + n);
            T cos = T.NegatedMultiplyAdd(tq, sq, ti * si), sin = T.MultiplyAdd(ti, sq, tq * si);
            T.Store(T.NegatedMultiplyAdd(q, sin, i * cos), toI + n);
            T.Store(T.MultiplyAdd(i, sin, q * cos), toQ + n);
        }
        return n;
    }
}
