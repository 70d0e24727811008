using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>y[n] = keep y[n] + scale Σ weight[k] row[k][n]: a vector times a matrix.</summary>
internal readonly unsafe struct RowKernel(
    float* weights, int weightStride, float* rows, int rowStride, int rowCount, float keep, float scale, float* y) : IKernel
{
    /// <summary>Each stride is the distance from one weight, or row, to the next.</summary>
    public static void Accumulate(ReadOnlySpan<float> weights, int weightStride, ReadOnlySpan<float> rows, int rowStride,
        int rowCount, float keep, float scale, Span<float> output)
    {
        Simd.RequireLength(weights.Length, (rowCount - 1) * weightStride + 1);
        Simd.RequireLength(rows.Length, (rowCount - 1) * rowStride + output.Length);
        fixed (float* w = weights, matrix = rows, y = output)
            Simd.Run(new RowKernel(w, weightStride, matrix, rowStride, rowCount, keep, scale, y), output.Length);
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        nint across = weightStride, down = rowStride;
        for (; n + T.Count <= end; n += T.Count)
        {
            T a = default, b = default, c = default, d = default;
            float* weight = weights, row = rows + n;
            int left = rowCount;
            for (; left >= 4; left -= 4, weight += 4 * across, row += 4 * down)
            {
                a = T.MultiplyAdd(T.All(weight[0]), T.Load(row), a);
                b = T.MultiplyAdd(T.All(weight[across]), T.Load(row + down), b);
                c = T.MultiplyAdd(T.All(weight[2 * across]), T.Load(row + 2 * down), c);
                d = T.MultiplyAdd(T.All(weight[3 * across]), T.Load(row + 3 * down), d);
            }
            for (; left > 0; left--, weight += across, row += down)
                a = T.MultiplyAdd(T.All(*weight), T.Load(row), a);
            T.Store(T.MultiplyAdd(T.All(scale), a + b + (c + d), T.All(keep) * T.Load(y + n)), y + n);
        }
        return n;
    }
}
