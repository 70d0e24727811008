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
    public static unsafe void Powers(ReadOnlySpan<float> samples, ReadOnlySpan<float> feedbacks, Span<float> powers)
    {
        Simd.RequireLength(Math.Min(feedbacks.Length, powers.Length), Padded(feedbacks.Length));
        fixed (float* from = feedbacks, to = powers)
        {
            for (int k = 0; k < feedbacks.Length; k += Step)
            {
                // Four chains hide each other's latency.
                Chain a = new(from + k), b = new(from + k + 4), c = new(from + k + 8), d = new(from + k + 12);
                foreach (float sample in samples)
                {
                    Vector128<float> x = Vector128.Create(sample);
                    a.Add(x);
                    b.Add(x);
                    c.Add(x);
                    d.Add(x);
                }
                a.Power.Store(to + k);
                b.Power.Store(to + k + 4);
                c.Power.Store(to + k + 8);
                d.Power.Store(to + k + 12);
            }
        }
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe struct Chain(float* feedbacks)
    {
        private readonly Vector128<float> _feedback = Vector128.Load(feedbacks);
        private Vector128<float> _last, _beforeLast;

        public readonly Vector128<float> Power
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => _last * _last + _beforeLast * _beforeLast - _feedback * _last * _beforeLast;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector128<float> x)
        {
            Vector128<float> next = x - _beforeLast + _feedback * _last;
            _beforeLast = _last;
            _last = next;
        }
    }
}
