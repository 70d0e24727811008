using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sdr.Dsp.Kernels;

/// <summary>Goertzel's recursion for many frequencies at once. At its low rate, 128-bit vectors are ample.</summary>
internal static class GoertzelKernel
{
    private const int Step = 16;

    /// <summary>The length that both tables need for this many frequencies.</summary>
    public static int Padded(int count) => (count + Step - 1) / Step * Step;

    /// <summary>|Σ x[n] exp(-j ω n)|² for each feedback 2 cos(ω).</summary>
    [MethodImpl(Simd.Hot)]
    public static void Powers(ReadOnlySpan<float> samples, ReadOnlySpan<float> feedbacks, Span<float> powers)
    {
        for (int k = 0; k < feedbacks.Length; k += Step)
        {
            // Four chains hide each other's latency.
            Chain a = new(feedbacks[k..]), b = new(feedbacks[(k + 4)..]);
            Chain c = new(feedbacks[(k + 8)..]), d = new(feedbacks[(k + 12)..]);
            foreach (float sample in samples)
            {
                Vector128<float> x = Vector128.Create(sample);
                a.Add(x);
                b.Add(x);
                c.Add(x);
                d.Add(x);
            }
            a.Power.CopyTo(powers[k..]);
            b.Power.CopyTo(powers[(k + 4)..]);
            c.Power.CopyTo(powers[(k + 8)..]);
            d.Power.CopyTo(powers[(k + 12)..]);
        }
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Chain(ReadOnlySpan<float> feedbacks)
    {
        private readonly Vector128<float> _feedback = Vector128.Create(feedbacks);
        private Vector128<float> _last, _beforeLast;

        public readonly Vector128<float> Power
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => _last * _last + _beforeLast * _beforeLast - _feedback * _last * _beforeLast;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector128<float> x) => (_last, _beforeLast) = (x - _beforeLast + _feedback * _last, _last);
    }
}
