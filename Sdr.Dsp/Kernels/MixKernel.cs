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

    /// <summary>
    /// Mixes one run of the table's length for each lane, each from its own start, into the rows of a
    /// <see cref="HalvingKernel"/>. The results are the same to the bit, and the shuffles hide behind the multiplications.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void MixTransposed(IqSpan input, IqSpan turns, IqSpan starts, IqSpan rows)
    {
        Simd.RequireLength(Math.Min(input.Length, rows.Length), turns.Length * Simd.Lanes);
        Simd.RequireLength(starts.Length, Simd.Lanes);
        fixed (float* xi = input.I, xq = input.Q, ti = turns.I, tq = turns.Q, si = starts.I, sq = starts.Q)
        fixed (float* yi = rows.I, yq = rows.Q)
            Simd.Run(new Transposing(xi, xq, ti, tq, si, sq, yi, yq), turns.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MixOne<T>(T i, T q, T turnI, T turnQ, T startI, T startQ, float* toI, float* toQ)
        where T : struct, ILanes<T>
    {
        T cos = T.NegatedMultiplyAdd(turnQ, startQ, turnI * startI), sin = T.MultiplyAdd(turnI, startQ, turnQ * startI);
        T.Store(T.NegatedMultiplyAdd(q, sin, i * cos), toI);
        T.Store(T.MultiplyAdd(i, sin, q * cos), toQ);
    }

    private readonly struct Transposing(
        float* xi, float* xq, float* turnI, float* turnQ, float* startI, float* startQ, float* yi, float* yq) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            float* fromI = xi, fromQ = xq, cos = turnI, sin = turnQ, toI = yi, toQ = yq;
            T si = T.Load(startI), sq = T.Load(startQ);
            for (; n < end; n += 4, toI += 4 * T.Count, toQ += 4 * T.Count)
            {
                T.LoadColumns(fromI + n, end, out T i0, out T i1, out T i2, out T i3);
                T.LoadColumns(fromQ + n, end, out T q0, out T q1, out T q2, out T q3);
                MixOne(i0, q0, T.All(cos[n]), T.All(sin[n]), si, sq, toI, toQ);
                MixOne(i1, q1, T.All(cos[n + 1]), T.All(sin[n + 1]), si, sq, toI + T.Count, toQ + T.Count);
                MixOne(i2, q2, T.All(cos[n + 2]), T.All(sin[n + 2]), si, sq, toI + 2 * T.Count, toQ + 2 * T.Count);
                MixOne(i3, q3, T.All(cos[n + 3]), T.All(sin[n + 3]), si, sq, toI + 3 * T.Count, toQ + 3 * T.Count);
            }
            return n;
        }
    }
}
