using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

// Lanes hold only floats. Pointers to them leave the JIT far fewer calls to inline at start-up than Load and Store would.
#pragma warning disable CS8500

/// <summary>
/// Decimates by two several times, with each lane working on its own stretch of the samples. The samples are transposed so that a
/// row holds one sample of every stretch. Consecutive samples are then whole vectors apart, so no load straddles a cache line,
/// decimation needs no shuffle, and consecutive outputs share their loads.
/// </summary>
/// <param name="x">The input, padded to whole rows with any finite values.</param>
/// <param name="stages">For each halving: its <see cref="Describe"/>.</param>
/// <param name="stageCount">The number of halvings.</param>
/// <param name="outputsPerLane">A multiple of <see cref="RowsPerStep"/>.</param>
/// <param name="rows">Scratch, with a row to spare before it for every tap.</param>
/// <param name="y">It gets <paramref name="outputsPerLane"/> for every lane, and may be <paramref name="x"/>.</param>
internal readonly unsafe struct HalvingKernel(float* x, float* stages, int stageCount, int outputsPerLane, float* rows, float* y)
    : IKernel
{
    public const int RowsPerStep = 4;

    public float* Rows => rows;

    /// <summary>
    /// A stage's number of taps, its gains, and room for its history. It has a half-band's taps or a CIC's four, and doubles the
    /// level, which saves a multiplication. The output is scaled back exactly.
    /// </summary>
    public static float[] Describe(float[] taps)
    {
        int pairCount = (taps.Length + 1) / 4;
        var stage = new float[1 + pairCount + taps.Length - 2];
        stage[0] = taps.Length;
        for (int pair = 0; pair < pairCount; pair++)
            stage[1 + pair] = 2 * taps[taps.Length / 2 + 2 * pair + 1];
        return stage;
    }

    /// <summary>The range counts the outputs without their padding.</summary>
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        nint lastLane = (end - 1) / outputsPerLane;
        Transpose(x, outputsPerLane << stageCount, (T*)rows);
        Halve<T>(lastLane, end - lastLane * outputsPerLane, y);
        return end;
    }

    /// <summary>Takes rows that have all been filled already, and writes after the output of the tiles before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void HalveTile<T>(nint tile) where T : struct, ILanes<T> =>
        Halve<T>(T.Count - 1, outputsPerLane, y + tile * outputsPerLane * T.Count);

    [MethodImpl(Simd.Hot)]
    private void Halve<T>(nint lastLane, nint outputsInLastLane, float* output) where T : struct, ILanes<T>
    {
        var row = (T*)rows;
        float* stage = stages;
        for (int left = stageCount; left > 0; left--)
        {
            nint tapCount = (int)*stage, pairCount = (tapCount + 1) >> 2;
            float* gains = stage + 1, realEnd = (float*)(row + (outputsInLastLane << left)) + lastLane;
            row = PrependHistory(row, outputsPerLane << left, realEnd, gains + pairCount, tapCount - 2);
            if (tapCount == 4)
                FourTaps(row, outputsPerLane << left, *gains);
            else
                HalfBandRows.Filter(row, outputsPerLane << left, gains, pairCount);
            stage = gains + pairCount + tapCount - 2;
        }
        TransposeBack(row, outputsPerLane, 1f / (1 << stageCount), output);
    }

    /// <summary>
    /// Each lane's history is the end of the lane before it, and the first lane's is the end of the last call.
    /// Returns the oldest row.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static T* PrependHistory<T>(T* row, nint rowCount, float* realEnd, float* past, nint count)
        where T : struct, ILanes<T>
    {
        for (float* end = past + count; past < end; past++)
        {
            row--;
            *row = T.ShiftIn(*past, row[rowCount]);
            *past = *(realEnd -= T.Count);
        }
        return row;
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
    private static void TransposeBack<T>(T* row, nint rowCount, float scale, float* samples) where T : struct, ILanes<T>
    {
        T gain = T.All(scale);
        for (float* end = samples + rowCount; samples < end; samples += 4, row += 4)
            T.StoreColumns(gain * row[0], gain * row[1], gain * row[2], gain * row[3], samples, rowCount);
    }

    /// <summary>In place, from the oldest row of the history, as <see cref="HalfBandRows"/> is too.</summary>
    [MethodImpl(Simd.Hot)]
    private static void FourTaps<T>(T* row, nint rowCount, float outerGain) where T : struct, ILanes<T>
    {
        T outer = T.All(outerGain), inner = T.All(1 - outerGain), first = row[0], second = row[1];
        for (T* from = row, end = row + rowCount; from < end; from += 2, row++)
        {
            T third = from[2], fourth = from[3];
            *row = T.MultiplyAdd(outer, first + fourth, inner * (second + third));
            first = third;
            second = fourth;
        }
    }
}
