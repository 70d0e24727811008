using System.Runtime.CompilerServices;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Filters;

/// <summary>Solves (A + D) x = b, for a symmetric A and a diagonal D, by Cholesky's method.</summary>
/// <param name="size">The unknowns: a multiple of <see cref="Simd.MaxLanes"/>.</param>
internal sealed class Cholesky(int size)
{
    private readonly FloatBuffer _matrix = new();

    /// <summary>The distance between rows. It is not a power of two, which would crowd a column into a few cache sets.</summary>
    public int Stride { get; } = size + Simd.MaxLanes;

    /// <summary>A, of which only the upper triangle is read. <see cref="Factor"/> overwrites it.</summary>
    public Span<float> Matrix => _matrix.First(size * Stride);

    /// <summary>Returns false if A + D is not positive definite, as rounding can leave it.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Factor(ReadOnlySpan<float> diagonal)
    {
        Span<float> factor = Matrix;
        for (int k = 0; k < size; k++)
        {
            // Rows are worked from the start of the vector that holds their diagonal.
            int start = k - k % Simd.MaxLanes;
            Span<float> row = factor.Slice(k * Stride + start, size - start);
            RowKernel.Accumulate(factor[k..], Stride, factor[start..], Stride, k, 1, -1, row);
            float pivot = row[k - start] += diagonal[k];
            if (!(pivot > 0))
                return false;
            row[..(k - start)].Clear();
            VectorMath.Scale(row, 1 / MathF.Sqrt(pivot));
        }
        return true;
    }

    /// <summary>Replaces b by x.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(Span<float> vector)
    {
        Span<float> factor = Matrix;
        for (int k = 0; k < size; k++)
        {
            int start = k - k % Simd.MaxLanes;
            float solved = vector[k] / factor[k * Stride + k];
            VectorMath.Combine(vector[start..], 1, factor[(k * Stride + start)..], -solved, vector[start..]);
            vector[k] = solved;
        }
        for (int k = size - 1; k >= 0; k--)
        {
            int start = k - k % Simd.MaxLanes;
            float known = vector[k];
            vector[k] = 0;
            vector[k] = (known - VectorMath.Dot(vector[start..], factor[(k * Stride + start)..])) / factor[k * Stride + k];
        }
    }
}
