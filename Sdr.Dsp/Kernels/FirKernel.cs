using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>One non-zero coefficient, and where its sample lies relative to the output's index.</summary>
internal readonly record struct Tap(int Offset, float Gain);

/// <summary>
/// y[n] = Σ gain[k] x[n + offset[k]], for eight vectors of outputs at a time. The offsets let one loop serve plain, half-band
/// and polyphase filters. Loads are what limit it, so folding symmetric taps would gain nothing.
/// </summary>
internal readonly unsafe struct FirKernel(float* x, Tap* taps, int tapCount, float* y) : IKernel
{
    /// <summary>The caller keeps every tap within the samples, which the output must not overlap.</summary>
    public static void Filter(ReadOnlySpan<float> samples, ReadOnlySpan<Tap> taps, Span<float> output)
    {
        fixed (float* x = samples, y = output)
        fixed (Tap* h = taps)
            Simd.Run(new FirKernel(x, h, taps.Length, y), output.Length);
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
}
