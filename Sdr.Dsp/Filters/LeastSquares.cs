using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Filters;

/// <summary>
/// The curvature H = mean(JᵀJ) of a least-squares problem, averaged over recent batches of rows J, and the solution of
/// (H + λI) x = g by Cholesky's method. Only the upper triangle is kept, from each row's last whole vector on.
/// </summary>
/// <param name="size">The unknowns: a multiple of <see cref="Simd.MaxLanes"/>.</param>
internal sealed class LeastSquares(int size)
{
    private readonly FloatBuffer _curvature = new();
    private readonly FloatBuffer _factor = new();

    /// <summary>The distance between rows. It is not a power of two, which would crowd a column into a few cache sets.</summary>
    public int Stride { get; } = size + Simd.MaxLanes;

    /// <summary>H = (1 - share) H + share mean(JᵀJ).</summary>
    public void Add(ReadOnlySpan<float> rows, int rowCount, float share)
    {
        Span<float> curvature = _curvature.First(size * Stride);
        for (int start = 0; start < size; start += Simd.MaxLanes)
        {
            // One strip of columns at a time, which stays in the first-level cache.
            for (int k = 0; k < start + Simd.MaxLanes; k++)
            {
                RowKernel.Accumulate(rows[k..], Stride, rows[start..], Stride, rowCount, 1 - share, share / rowCount,
                    curvature.Slice(k * Stride + start, Simd.MaxLanes));
            }
        }
    }

    /// <summary>Replaces g by x. Returns false if rounding has left the matrix without a solution.</summary>
    public bool Solve(Span<float> vector, float damping)
    {
        Span<float> factor = _factor.First(size * Stride);
        _curvature.First(size * Stride).CopyTo(factor);
        for (int k = 0; k < size; k++)
        {
            int start = k - k % Simd.MaxLanes;
            Span<float> row = factor.Slice(k * Stride + start, size - start);
            RowKernel.Accumulate(factor[k..], Stride, factor[start..], Stride, k, 1, -1, row);
            float pivot = row[k - start] += damping;
            if (!(pivot > 0))
                return false;
            float inverseRoot = 1 / MathF.Sqrt(pivot);
            row[..(k - start)].Clear();
            VectorMath.Scale(row, inverseRoot);

            float solved = vector[k] * inverseRoot;
            VectorMath.Combine(vector[start..], 1, row, -solved, vector[start..]);
            vector[k] = solved;
        }
        for (int k = size - 1; k >= 0; k--)
        {
            int start = k - k % Simd.MaxLanes;
            float known = vector[k];
            vector[k] = 0;
            vector[k] = (known - VectorMath.Dot(vector[start..], factor[(k * Stride + start)..])) / factor[k * Stride + k];
        }
        return true;
    }
}
