using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

// See HalvingKernel.
#pragma warning disable CS8500

/// <summary>
/// A half-band decimator on the rows of a <see cref="HalvingKernel"/>, scaled so that its middle tap is 1. Each pass adds up to
/// four symmetric pairs of taps to the middle samples. The samples under those taps stay in registers, so a pass loads three rows
/// for each output, however many pairs it has.
/// </summary>
internal static unsafe class HalfBandRows
{
    /// <summary>Makes the number of pairs a constant to the JIT.</summary>
    private interface IPairs
    {
        static abstract int Count { get; }
    }

    /// <summary>In place, from the oldest row of the history. There is a gain for each pair, from the middle outwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Filter<T>(T* rows, nint rowCount, float* gains, nint pairCount) where T : struct, ILanes<T>
    {
        T* middle = rows + 2 * pairCount - 1;
        nint done = 0;
        for (; pairCount - done > 4; done += 4)
            Pass<T, Four>(middle, rowCount, done, gains, middle, 2 * sizeof(T));
        switch (pairCount - done)
        {
            case 1: Pass<T, One>(middle, rowCount, done, gains, rows, sizeof(T)); break;
            case 2: Pass<T, Two>(middle, rowCount, done, gains, rows, sizeof(T)); break;
            case 3: Pass<T, Three>(middle, rowCount, done, gains, rows, sizeof(T)); break;
            default: Pass<T, Four>(middle, rowCount, done, gains, rows, sizeof(T)); break;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Pass<T, TPairs>(T* sum, nint rowCount, nint firstPair, float* gains, T* output, nint strideBytes)
        where T : struct, ILanes<T> where TPairs : struct, IPairs
    {
        gains += firstPair;
        T* early = sum - 2 * firstPair - 1, late = sum + 2 * (firstPair + TPairs.Count) - 1;

        // Both windows are numbered by age, and their names rotate from one output to the next.
        T g0 = T.All(gains[0]), g1 = default, g2 = default, g3 = default;
        T e1 = default, e2 = default, e3 = default, l1 = default, l2 = default, l3 = default;
        if (TPairs.Count > 1)
            (g1, e1, l1) = (T.All(gains[1]), early[-2], late[-2]);
        if (TPairs.Count > 2)
            (g2, e2, l2) = (T.All(gains[2]), early[-4], late[-4]);
        if (TPairs.Count > 3)
            (g3, e3, l3) = (T.All(gains[3]), early[-6], late[-6]);
        byte* to = (byte*)output;
        for (T* end = sum + rowCount; sum < end; sum += 8, early += 8, late += 8, to += 2 * strideBytes)
        {
            T e0 = *early, l0 = *late;
            *(T*)to = Add<T, TPairs>(*sum, g0, g1, g2, g3, e0, e1, e2, e3, l0, l1, l2, l3);
            e3 = early[2];
            l3 = late[2];
            *(T*)(to + strideBytes) = Add<T, TPairs>(sum[2], g0, g1, g2, g3, e3, e0, e1, e2, l3, l0, l1, l2);
            to += 2 * strideBytes;
            e2 = early[4];
            l2 = late[4];
            *(T*)to = Add<T, TPairs>(sum[4], g0, g1, g2, g3, e2, e3, e0, e1, l2, l3, l0, l1);
            e1 = early[6];
            l1 = late[6];
            *(T*)(to + strideBytes) = Add<T, TPairs>(sum[6], g0, g1, g2, g3, e1, e2, e3, e0, l1, l2, l3, l0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Add<T, TPairs>(T sum, T g0, T g1, T g2, T g3, T e0, T e1, T e2, T e3, T l0, T l1, T l2, T l3)
        where T : struct, ILanes<T> where TPairs : struct, IPairs
    {
        if (TPairs.Count == 1)
            return T.MultiplyAdd(g0, e0 + l0, sum);
        if (TPairs.Count == 2)
            return T.MultiplyAdd(g0, e0 + l1, T.MultiplyAdd(g1, e1 + l0, sum));
        if (TPairs.Count == 3)
            return T.MultiplyAdd(g0, e0 + l2, T.MultiplyAdd(g1, e1 + l1, T.MultiplyAdd(g2, e2 + l0, sum)));
        sum = T.MultiplyAdd(g2, e2 + l1, T.MultiplyAdd(g3, e3 + l0, sum));
        return T.MultiplyAdd(g0, e0 + l3, T.MultiplyAdd(g1, e1 + l2, sum));
    }

    private struct One : IPairs { public static int Count => 1; }

    private struct Two : IPairs { public static int Count => 2; }

    private struct Three : IPairs { public static int Count => 3; }

    private struct Four : IPairs { public static int Count => 4; }
}
