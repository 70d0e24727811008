using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sdr.Dsp.Kernels;

/// <summary>One non-zero coefficient, and where its sample lies relative to the output's index.</summary>
internal readonly record struct Tap(int Offset, float Gain);

/// <summary>
/// y[n] = Σ gain[k] x[n + offset[k]], for eight vectors of outputs at a time. The offsets let one loop serve plain, half-band
/// and polyphase filters. Loads are what limit it, so folding symmetric taps would gain nothing.
/// </summary>
internal readonly unsafe struct FirKernel(float* x, Tap* taps, int tapCount, float* y) : IKernel
{
    /// <summary>The samples lie in a <see cref="FloatBuffer"/>, hold every tap, and do not overlap the output.</summary>
    public static void Filter(ReadOnlySpan<float> samples, ReadOnlySpan<Tap> taps, Span<float> output)
    {
        fixed (float* x = samples, y = output)
        fixed (Tap* h = taps)
            Simd.Run(new FirKernel(x, h, taps.Length, y), output.Length);
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        if (typeof(T) == typeof(Lanes512))
            n = RunShifting(n, end);
        Tap* last = taps + tapCount;
        for (; typeof(T) != typeof(Lanes512) && n + 8 * T.Count <= end; n += 8 * T.Count)
        {
            T a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
            float* start = x + n;
            for (Tap* tap = taps; tap < last; tap++)
            {
                float* from = start + tap->Offset;
                T gain = T.All(tap->Gain);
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

    /// <summary>
    /// A 512-bit load at an odd offset always straddles two cache lines, at twice the cost. So whole lines are loaded,
    /// and each tap that falls within them shifts them in registers. The sums are the same to the bit.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private nint RunShifting(nint n, nint end)
    {
        const int Line = 16;
        Tap* last = taps + tapCount;
        for (; n + 8 * Line <= end; n += 8 * Line)
        {
            Vector512<float> a = default, b = default, c = default, d = default;
            Vector512<float> e = default, f = default, g = default, h = default;
            for (Tap* tap = taps; tap < last;)
            {
                int lineStart = tap->Offset & -Line;
                var lines = (Vector512<float>*)(x + n + lineStart);
                Vector512<float> x0 = lines[0], x1 = lines[1], x2 = lines[2], x3 = lines[3], x4 = lines[4];
                Vector512<float> x5 = lines[5], x6 = lines[6], x7 = lines[7], x8 = lines[8];
                Vector512<int> lanes = Vector512<int>.Indices - Vector512.Create(lineStart);
                do
                {
                    Vector512<int> shift = lanes + Vector512.Create(tap->Offset);
                    var gain = Vector512.Create(tap->Gain);
                    a = Avx512F.FusedMultiplyAdd(gain, Avx512F.PermuteVar16x32x2(x0, shift, x1), a);
                    b = Avx512F.FusedMultiplyAdd(gain, Avx512F.PermuteVar16x32x2(x1, shift, x2), b);
                    c = Avx512F.FusedMultiplyAdd(gain, Avx512F.PermuteVar16x32x2(x2, shift, x3), c);
                    d = Avx512F.FusedMultiplyAdd(gain, Avx512F.PermuteVar16x32x2(x3, shift, x4), d);
                    e = Avx512F.FusedMultiplyAdd(gain, Avx512F.PermuteVar16x32x2(x4, shift, x5), e);
                    f = Avx512F.FusedMultiplyAdd(gain, Avx512F.PermuteVar16x32x2(x5, shift, x6), f);
                    g = Avx512F.FusedMultiplyAdd(gain, Avx512F.PermuteVar16x32x2(x6, shift, x7), g);
                    h = Avx512F.FusedMultiplyAdd(gain, Avx512F.PermuteVar16x32x2(x7, shift, x8), h);
                }
                while (++tap < last && (tap->Offset & -Line) == lineStart);
            }
            var to = (Vector512<float>*)(y + n);
            (to[0], to[1], to[2], to[3], to[4], to[5], to[6], to[7]) = (a, b, c, d, e, f, g, h);
        }
        return n;
    }
}
