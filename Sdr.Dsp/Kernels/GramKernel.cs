using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>The upper triangle of JᵀJ, the matrix of the normal equations, eight of its rows at a time.</summary>
internal readonly unsafe struct GramKernel(float* rows, int rowCount, int stride, float* gram) : IKernel
{
    /// <summary>Both matrices have <paramref name="size"/> columns, a multiple of <see cref="Simd.MaxLanes"/>.</summary>
    public static void Multiply(ReadOnlySpan<float> rows, int rowCount, int size, int stride, Span<float> gram)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(size % Simd.MaxLanes, 0);
        Simd.RequireLength(stride, size);
        Simd.RequireLength(rows.Length, rowCount * stride);
        Simd.RequireLength(gram.Length, size * stride);
        fixed (float* j = rows, y = gram)
            Simd.Run(new GramKernel(j, rowCount, stride, y), size);
    }

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        nint down = stride;
        for (; n + T.Count <= end; n += T.Count)
        {
            for (nint k = 0; k < n + T.Count; k += 8)
            {
                T a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
                nint across = n - k;
                for (float* row = rows + k, last = row + rowCount * down; row < last; row += down)
                {
                    T x = T.Load(row + across);
                    a = T.MultiplyAdd(T.All(row[0]), x, a);
                    b = T.MultiplyAdd(T.All(row[1]), x, b);
                    c = T.MultiplyAdd(T.All(row[2]), x, c);
                    d = T.MultiplyAdd(T.All(row[3]), x, d);
                    e = T.MultiplyAdd(T.All(row[4]), x, e);
                    f = T.MultiplyAdd(T.All(row[5]), x, f);
                    g = T.MultiplyAdd(T.All(row[6]), x, g);
                    h = T.MultiplyAdd(T.All(row[7]), x, h);
                }
                float* to = gram + k * down + n;
                T.Store(a, to);
                T.Store(b, to + down);
                T.Store(c, to + 2 * down);
                T.Store(d, to + 3 * down);
                T.Store(e, to + 4 * down);
                T.Store(f, to + 5 * down);
                T.Store(g, to + 6 * down);
                T.Store(h, to + 7 * down);
            }
        }
        return n;
    }
}
