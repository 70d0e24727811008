using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>One non-zero coefficient, and where its sample lies relative to the output's index.</summary>
internal readonly record struct Tap(int Offset, float Gain);

/// <summary>
/// y[n] = Σ gain[k] x[n + offset[k]], for eight vectors of outputs at a time. The offsets let one loop serve plain, half-band
/// and polyphase filters. Loads are what limit it, so four taps in a row that lie a vector apart share theirs.
/// </summary>
internal readonly unsafe struct FirKernel(float* x, Tap* taps, int tapCount, float* y) : IKernel
{
    /// <summary>The samples hold every tap, and do not overlap the output.</summary>
    public static void Filter(ReadOnlySpan<float> samples, ReadOnlySpan<Tap> taps, Span<float> output)
    {
        fixed (float* x = samples, y = output)
        fixed (Tap* h = taps)
            Simd.Run(new FirKernel(x, h, taps.Length, y), output.Length);
    }

    /// <summary>Which of some consecutive taps to list at a position, so that those a vector apart come together.</summary>
    public static int BestOrder(int position, int count)
    {
        int lanes = Simd.Lanes, shorter = count / lanes, inLonger = count % lanes * (shorter + 1);
        return position < inLonger
            ? position / (shorter + 1) + position % (shorter + 1) * lanes
            : count % lanes + (position - inLonger) / shorter + (position - inLonger) % shorter * lanes;
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        Tap* last = taps + tapCount;
        for (; n + 8 * T.Count <= end; n += 8 * T.Count)
        {
            T a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
            float* start = x + n;
            for (Tap* tap = taps; tap < last; tap++)
            {
                float* from = start + tap->Offset;
                T gain = T.All(tap->Gain);
                if (tap + 3 < last && tap[1].Offset == tap->Offset + T.Count && tap[2].Offset == tap->Offset + 2 * T.Count
                    && tap[3].Offset == tap->Offset + 3 * T.Count)
                {
                    // What goes to the spare sum is never used, so the JIT leaves it out.
                    T second = T.All(tap[1].Gain), third = T.All(tap[2].Gain), fourth = T.All(tap[3].Gain), spare = default;
                    AddFour(T.Load(from), gain, second, third, fourth, ref a, ref spare, ref spare, ref spare);
                    AddFour(T.Load(from + T.Count), gain, second, third, fourth, ref b, ref a, ref spare, ref spare);
                    AddFour(T.Load(from + 2 * T.Count), gain, second, third, fourth, ref c, ref b, ref a, ref spare);
                    AddFour(T.Load(from + 3 * T.Count), gain, second, third, fourth, ref d, ref c, ref b, ref a);
                    AddFour(T.Load(from + 4 * T.Count), gain, second, third, fourth, ref e, ref d, ref c, ref b);
                    AddFour(T.Load(from + 5 * T.Count), gain, second, third, fourth, ref f, ref e, ref d, ref c);
                    AddFour(T.Load(from + 6 * T.Count), gain, second, third, fourth, ref g, ref f, ref e, ref d);
                    AddFour(T.Load(from + 7 * T.Count), gain, second, third, fourth, ref h, ref g, ref f, ref e);
                    AddFour(T.Load(from + 8 * T.Count), gain, second, third, fourth, ref spare, ref h, ref g, ref f);
                    AddFour(T.Load(from + 9 * T.Count), gain, second, third, fourth, ref spare, ref spare, ref h, ref g);
                    AddFour(T.Load(from + 10 * T.Count), gain, second, third, fourth, ref spare, ref spare, ref spare, ref h);
                    tap += 3;
                    continue;
                }
                a = T.MultiplyAdd(gain, T.Load(from), a);
                b = T.MultiplyAdd(gain, T.Load(from + T.Count), b);
                c = T.MultiplyAdd(gain, T.Load(from + 2 * T.Count), c);
                d = T.MultiplyAdd(gain, T.Load(from + 3 * T.Count), d);
                e = T.MultiplyAdd(gain, T.Load(from + 4 * T.Count), e);
                f = T.MultiplyAdd(gain, T.Load(from + 5 * T.Count), f);
                g = T.MultiplyAdd(gain, T.Load(from + 6 * T.Count), g);
                h = T.MultiplyAdd(gain, T.Load(from + 7 * T.Count), h);
            }
            float* to = y + n;
            T.Store(a, to);
            T.Store(b, to + T.Count);
            T.Store(c, to + 2 * T.Count);
            T.Store(d, to + 3 * T.Count);
            T.Store(e, to + 4 * T.Count);
            T.Store(f, to + 5 * T.Count);
            T.Store(g, to + 6 * T.Count);
            T.Store(h, to + 7 * T.Count);
        }

        // The rest goes four vectors at a time. Those that would pass the end step back and repeat some outputs.
        nint final = end - T.Count;
        for (; n < end && final >= 0; n += 4 * T.Count)
        {
            nint first = Math.Min(n, final), second = Math.Min(n + T.Count, final);
            nint third = Math.Min(n + 2 * T.Count, final), fourth = Math.Min(n + 3 * T.Count, final);
            T a = default, b = default, c = default, d = default;
            for (Tap* tap = taps; tap < last; tap++)
            {
                float* from = x + tap->Offset;
                T gain = T.All(tap->Gain);
                a = T.MultiplyAdd(gain, T.Load(from + first), a);
                b = T.MultiplyAdd(gain, T.Load(from + second), b);
                c = T.MultiplyAdd(gain, T.Load(from + third), c);
                d = T.MultiplyAdd(gain, T.Load(from + fourth), d);
            }
            T.Store(a, y + first);
            T.Store(b, y + second);
            T.Store(c, y + third);
            T.Store(d, y + fourth);
        }
        return n;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFour<T>(T x, T g0, T g1, T g2, T g3, ref T s0, ref T s1, ref T s2, ref T s3)
        where T : struct, ILanes<T>
    {
        s0 = T.MultiplyAdd(g0, x, s0);
        s1 = T.MultiplyAdd(g1, x, s1);
        s2 = T.MultiplyAdd(g2, x, s2);
        s3 = T.MultiplyAdd(g3, x, s3);
    }
}
