using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>y[n] = x[n] turn[n] start, all complex: a table of phasors, rotated to the oscillator's present phase.</summary>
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
            T i = T.Load(fromI + n), q = T.Load(fromQ + n);
            MixOne(i, q, T.Load(cosines + n), T.Load(sines + n), si, sq, toI + n, toQ + n);
        }
        return n;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void MixOne<T>(T i, T q, T turnI, T turnQ, T startI, T startQ, float* toI, float* toQ)
        where T : struct, ILanes<T>
    {
        T cos = T.NegatedMultiplyAdd(turnQ, startQ, turnI * startI), sin = T.MultiplyAdd(turnI, startQ, turnQ * startI);
        T.Store(T.NegatedMultiplyAdd(q, sin, i * cos), toI);
        T.Store(T.MultiplyAdd(i, sin, q * cos), toQ);
    }
}
