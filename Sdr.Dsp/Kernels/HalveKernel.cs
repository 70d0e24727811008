using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>y[m] = Σ h[k] x[2m + k] for two, four or six taps: so few that it pays to read the input where it lies.</summary>
internal readonly unsafe struct HalveKernel(float* x, float* taps, int tapCount, float* y) : IKernel
{
    public const int MaxTaps = 6;

    public static void Filter(ReadOnlySpan<float> samples, ReadOnlySpan<float> taps, Span<float> output)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(taps.Length, MaxTaps);
        Simd.RequireLength(samples.Length, 2 * output.Length + taps.Length - 2);
        fixed (float* x = samples, h = taps, y = output)
            Simd.Run(new HalveKernel(x, h, taps.Length, y), output.Length);
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        float* input = x, output = y;
        bool hasFour = tapCount >= 4, hasSix = tapCount == MaxTaps;
        T h0 = T.All(taps[0]), h1 = T.All(taps[1]);
        T h2 = T.All(hasFour ? taps[2] : 0), h3 = T.All(hasFour ? taps[3] : 0);
        T h4 = T.All(hasSix ? taps[4] : 0), h5 = T.All(hasSix ? taps[5] : 0);
        for (; n + T.Count <= end; n += T.Count)
        {
            T sum = AddPair(input + 2 * n, h0, h1, default);
            if (hasFour)
                sum = AddPair(input + 2 * n + 2, h2, h3, sum);
            if (hasSix)
                sum = AddPair(input + 2 * n + 4, h4, h5, sum);
            T.Store(sum, output + n);
        }
        return n;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T AddPair<T>(float* samples, T evenGain, T oddGain, T sum) where T : struct, ILanes<T>
    {
        T.LoadPairs(samples, out T even, out T odd);
        return T.MultiplyAdd(evenGain, even, T.MultiplyAdd(oddGain, odd, sum));
    }
}
