using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>A time in samples: whole ones, and the rest in 2^-32 parts of a table's phases.</summary>
internal readonly record struct SampleTime(int Whole, long Part);

/// <summary>
/// y[m] = Σ h(k, time) x[⌊time⌋ + k]. The table has four planes, with a row of taps for each phase in each: the coefficients of a
/// cubic in the time since that phase. A time right on a phase needs only the first.
/// </summary>
internal readonly unsafe struct ResampleKernel(float* x, float* table, int phases, int tapCount, SampleTime start,
    SampleTime step, float* y) : IKernel
{
    public const long PartsPerPhase = 1L << 32;

    /// <summary>The samples must reach a row's length beyond the last output's time.</summary>
    public static void Resample(
        ReadOnlySpan<float> samples, ReadOnlySpan<float> table, int phases, SampleTime start, SampleTime step, Span<float> output)
    {
        fixed (float* x = samples, h = table, y = output)
            Simd.Run(new ResampleKernel(x, h, phases, table.Length / (4 * phases), start, step, y), output.Length);
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        nint length = tapCount, plane = phases * length;
        long part = start.Part, partStep = step.Part, partsPerSample = phases * PartsPerPhase;
        for (float* from = x + start.Whole; n < end; n++)
        {
            float* row = table + (part >> 32) * length;
            T sum = default;
            if ((uint)part == 0)
            {
                // Four accumulators hide the latency of the multiply-add.
                nint k = 0;
                if (length >= 8 * T.Count)
                {
                    T second = default, third = default, fourth = default;
                    for (; k + 4 * T.Count <= length; k += 4 * T.Count)
                    {
                        sum = T.MultiplyAdd(T.Load(row + k), T.Load(from + k), sum);
                        second = T.MultiplyAdd(T.Load(row + k + T.Count), T.Load(from + k + T.Count), second);
                        third = T.MultiplyAdd(T.Load(row + k + 2 * T.Count), T.Load(from + k + 2 * T.Count), third);
                        fourth = T.MultiplyAdd(T.Load(row + k + 3 * T.Count), T.Load(from + k + 3 * T.Count), fourth);
                    }
                    sum = sum + second + (third + fourth);
                }
                for (; k < length; k += T.Count)
                    sum = T.MultiplyAdd(T.Load(row + k), T.Load(from + k), sum);
            }
            else
            {
                T rest = T.All((uint)part * (1f / PartsPerPhase));
                for (nint k = 0; k < length; k += T.Count, row += T.Count)
                {
                    T gain = T.MultiplyAdd(T.Load(row + 3 * plane), rest, T.Load(row + 2 * plane));
                    gain = T.MultiplyAdd(T.MultiplyAdd(gain, rest, T.Load(row + plane)), rest, T.Load(row));
                    sum = T.MultiplyAdd(gain, T.Load(from + k), sum);
                }
            }
            y[n] = T.Sum(sum);

            // All ones when the parts have not yet made a whole sample; a branch here could not be predicted.
            long noCarry = (part + partStep - partsPerSample) >> 63;
            part += partStep - (partsPerSample & ~noCarry);
            from += step.Whole + 1 + noCarry;
        }
        return n;
    }
}
