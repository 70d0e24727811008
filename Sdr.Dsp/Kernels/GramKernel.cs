using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>The upper triangle of JᵀJ, the matrix of the normal equations, in tiles of four rows by two vectors.</summary>
internal readonly unsafe struct GramKernel(float* rows, int rowCount, int stride, float* gram) : IKernel
{
    // Few enough to stay in the first-level cache.
    private const int RowsAtOnce = 48;

    /// <summary>Both matrices have <paramref name="size"/> columns, a multiple of <see cref="Simd.MaxLanes"/>.</summary>
    public static void Multiply(ReadOnlySpan<float> rows, int rowCount, int size, int stride, Span<float> gram)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(size % Simd.MaxLanes, 0);
        Simd.RequireLength(stride, size);
        Simd.RequireLength(rows.Length, rowCount * stride);
        Simd.RequireLength(gram.Length, size * stride);
        gram[..(size * stride)].Clear();
        fixed (float* j = rows, y = gram)
        {
            for (int first = 0; first < rowCount; first += RowsAtOnce)
                Simd.Run(new GramKernel(j + first * stride, Math.Min(RowsAtOnce, rowCount - first), stride, y), size);
        }
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        nint down = stride;
        for (; n + 2 * T.Count <= end; n += 2 * T.Count)
        {
            for (nint k = 0; k < n + 2 * T.Count; k += 4)
            {
                float* to = gram + k * down + n;
                T a = T.Load(to), b = T.Load(to + T.Count), c = T.Load(to + down), d = T.Load(to + down + T.Count);
                T e = T.Load(to + 2 * down), f = T.Load(to + 2 * down + T.Count);
                T g = T.Load(to + 3 * down), h = T.Load(to + 3 * down + T.Count);
                nint across = n - k;
                for (float* row = rows + k, last = row + rowCount * down; row < last; row += down)
                {
                    T left = T.Load(row + across), right = T.Load(row + across + T.Count);
                    T first = T.All(row[0]), second = T.All(row[1]), third = T.All(row[2]), fourth = T.All(row[3]);
                    a = T.MultiplyAdd(first, left, a);
                    b = T.MultiplyAdd(first, right, b);
                    c = T.MultiplyAdd(second, left, c);
                    d = T.MultiplyAdd(second, right, d);
                    e = T.MultiplyAdd(third, left, e);
                    f = T.MultiplyAdd(third, right, f);
                    g = T.MultiplyAdd(fourth, left, g);
                    h = T.MultiplyAdd(fourth, right, h);
                }
                T.Store(a, to);
                T.Store(b, to + T.Count);
                T.Store(c, to + down);
                T.Store(d, to + down + T.Count);
                T.Store(e, to + 2 * down);
                T.Store(f, to + 2 * down + T.Count);
                T.Store(g, to + 3 * down);
                T.Store(h, to + 3 * down + T.Count);
            }
        }
        return n;
    }
}
