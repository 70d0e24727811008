using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

// Lanes hold only floats. Pointers to them leave the JIT far fewer calls to inline at start-up than Load and Store would.
#pragma warning disable CS8500

/// <summary>
/// Decimates by two several times, with each lane working on its own stretch of the samples. The samples are transposed so that a
/// row holds one sample of every stretch. Consecutive samples are then whole vectors apart, so no load straddles a cache line,
/// decimation needs no shuffle, and consecutive outputs share their loads.
/// </summary>
/// <param name="x">
/// The input, padded to whole rows with any finite values. Null if <paramref name="rows"/> already holds it.
/// </param>
/// <param name="stages">For each halving: its number of taps, its taps, and its history.</param>
/// <param name="stageCount">The number of halvings.</param>
/// <param name="outputsPerLane">A multiple of <see cref="RowsPerStep"/>.</param>
/// <param name="rows">Scratch, with a row to spare before it for every tap.</param>
/// <param name="y">It gets <paramref name="outputsPerLane"/> for every lane, and may be <paramref name="x"/>.</param>
internal readonly unsafe struct HalvingKernel(float* x, float* stages, int stageCount, int outputsPerLane, float* rows, float* y)
    : IKernel
{
    public const int RowsPerStep = 8;

    /// <summary>The range counts the outputs without their padding.</summary>
    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        nint rowCount = outputsPerLane << stageCount, lastLane = (end - 1) / outputsPerLane;
        nint rowsInLastLane = (end - lastLane * outputsPerLane) << stageCount;
        float* row = rows, stage = stages;
        if (x != null)
            Transpose(x, rowCount, (T*)row);
        for (int left = stageCount; left > 0; left--, rowCount /= 2, rowsInLastLane /= 2)
        {
            nint tapCount = (nint)(*stage), history = tapCount - 2;
            float* taps = stage + 1, past = taps + tapCount;

            // Each lane's history is the end of the lane before it, and the first lane's is the end of the last call.
            T* start = (T*)row, tail = start + rowCount;
            float* realTail = (float*)(start + rowsInLastLane) + lastLane;
            for (float* last = past + history; past < last; past++)
            {
                *--start = T.ShiftIn(*past, *--tail);
                *past = *(realTail -= T.Count);
            }
            row -= history * T.Count;
            if (tapCount == 4)
                FourTaps((T*)row, rowCount, taps);
            else
                HalfBand((T*)row, rowCount, taps, tapCount / 2);
            stage = taps + 2 * tapCount;
        }
        TransposeBack((T*)row, rowCount, y);
        return end;
    }

    [MethodImpl(Simd.Hot)]
    private static void Transpose<T>(float* samples, nint rowCount, T* row) where T : struct, ILanes<T>
    {
        for (float* end = samples + rowCount; samples < end; samples += 4, row += 4)
        {
            T.LoadColumns(samples, rowCount, out T a, out T b, out T c, out T d);
            row[0] = a;
            row[1] = b;
            row[2] = c;
            row[3] = d;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void TransposeBack<T>(T* row, nint rowCount, float* samples) where T : struct, ILanes<T>
    {
        for (float* end = samples + rowCount; samples < end; samples += 4, row += 4)
            T.StoreColumns(row[0], row[1], row[2], row[3], samples, rowCount);
    }

    /// <summary>In place, from the oldest row of the history, as <see cref="HalfBand"/> is too.</summary>
    [MethodImpl(Simd.Hot)]
    private static void FourTaps<T>(T* row, nint rowCount, float* taps) where T : struct, ILanes<T>
    {
        T outer = T.All(taps[0]), inner = T.All(taps[1]), first = row[0], second = row[1];
        for (T* from = row, end = row + rowCount; from < end; from += 2, row++)
        {
            T third = from[2], fourth = from[3];
            *row = T.MultiplyAdd(outer, first + fourth, inner * (second + third));
            first = third;
            second = fourth;
        }
    }

    /// <summary>Eight outputs at a time, and two of the symmetric pairs of taps, working outwards from the middle tap.</summary>
    [MethodImpl(Simd.Hot)]
    private static void HalfBand<T>(T* row, nint rowCount, float* taps, nint middle) where T : struct, ILanes<T>
    {
        T* from = row + middle;
        for (T* end = from + rowCount; from < end; from += 2 * RowsPerStep, row += RowsPerStep)
        {
            T inner = T.All(taps[middle]);
            T a = inner * from[0], b = inner * from[2], c = inner * from[4], d = inner * from[6];
            T e = inner * from[8], f = inner * from[10];
            T g = inner * from[12], h = inner * from[14];
            float* tap = taps + middle - 1;
            T* early = from - 1, late = from + 1;
            if (middle % 4 == 1)
            {
                inner = T.All(*tap);
                T last = *early;
                AddPair(ref a, inner, ref last, late[0]);
                AddPair(ref b, inner, ref last, late[2]);
                AddPair(ref c, inner, ref last, late[4]);
                AddPair(ref d, inner, ref last, late[6]);
                AddPair(ref e, inner, ref last, late[8]);
                AddPair(ref f, inner, ref last, late[10]);
                AddPair(ref g, inner, ref last, late[12]);
                AddPair(ref h, inner, ref last, late[14]);
                tap -= 2;
                early -= 2;
                late += 2;
            }
            for (; tap > taps; tap -= 4, early -= 4, late += 4)
            {
                inner = T.All(*tap);
                T outer = T.All(tap[-2]), lastEarly = early[-2], lastLate = *late;
                AddPairs(ref a, inner, outer, ref lastEarly, early[0], ref lastLate, late[2]);
                AddPairs(ref b, inner, outer, ref lastEarly, early[2], ref lastLate, late[4]);
                AddPairs(ref c, inner, outer, ref lastEarly, early[4], ref lastLate, late[6]);
                AddPairs(ref d, inner, outer, ref lastEarly, early[6], ref lastLate, late[8]);
                AddPairs(ref e, inner, outer, ref lastEarly, early[8], ref lastLate, late[10]);
                AddPairs(ref f, inner, outer, ref lastEarly, early[10], ref lastLate, late[12]);
                AddPairs(ref g, inner, outer, ref lastEarly, early[12], ref lastLate, late[14]);
                AddPairs(ref h, inner, outer, ref lastEarly, early[14], ref lastLate, late[16]);
            }
            row[0] = a;
            row[1] = b;
            row[2] = c;
            row[3] = d;
            row[4] = e;
            row[5] = f;
            row[6] = g;
            row[7] = h;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPair<T>(ref T sum, T gain, ref T last, T next) where T : struct, ILanes<T>
    {
        sum = T.MultiplyAdd(gain, last + next, sum);
        last = next;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPairs<T>(ref T sum, T inner, T outer, ref T lastEarly, T early, ref T lastLate, T late)
        where T : struct, ILanes<T>
    {
        sum = T.MultiplyAdd(outer, lastEarly + late, T.MultiplyAdd(inner, early + lastLate, sum));
        lastEarly = early;
        lastLate = late;
    }
}
