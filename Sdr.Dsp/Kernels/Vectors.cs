using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>Reads and writes spans a vector at a time. Their lengths are multiples of <see cref="Simd.MaxLanes"/>.</summary>
internal static class Vectors
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static int Step
    {
        [MethodImpl(Inline)]
        get => Vector<float>.Count;
    }

    [MethodImpl(Inline)]
    public static Vector<float> All(float value) => new(value);

    /// <summary>The numbers from <paramref name="first"/> up.</summary>
    [MethodImpl(Inline)]
    public static Vector<float> IndicesFrom(int first) => Vector<float>.Indices + All(first);

    [MethodImpl(Inline)]
    public static Vector<float> Min(Vector<float> a, Vector<float> b) => IfLess(a, b, a, b);

    [MethodImpl(Inline)]
    public static Vector<float> Max(Vector<float> a, Vector<float> b) => IfLess(a, b, b, a);

    [MethodImpl(Inline)]
    public static Vector<float> Clamp(Vector<float> x, float least, float most) => Min(Max(All(least), x), All(most));

    [MethodImpl(Inline)]
    public static Vector<float> IfLess(Vector<float> a, Vector<float> b, Vector<float> then, Vector<float> otherwise) =>
        Vector.ConditionalSelect(Vector.LessThan(a, b), then, otherwise);

    [MethodImpl(Inline)]
    public static Vector<float> At(this ReadOnlySpan<float> values, int index) => new(values.Slice(index, Step));

    [MethodImpl(Inline)]
    public static ComplexVector At(this IqSpan values, int index) => new(values.I.At(index), values.Q.At(index));

    [MethodImpl(Inline)]
    public static void Set(this Span<float> values, int index, Vector<float> value) => value.CopyTo(values.Slice(index, Step));

    [MethodImpl(Inline)]
    public static void Set(this IqSpan values, int index, ComplexVector value)
    {
        values.I.Set(index, value.Re);
        values.Q.Set(index, value.Im);
    }

    /// <summary>Moves an exponential average a share of the way to the latest value, and returns it.</summary>
    [MethodImpl(Inline)]
    public static Vector<float> Average(this Span<float> averages, int index, Vector<float> latest, float share)
    {
        // The tiny offset keeps an average of zeros from becoming denormal.
        Vector<float> moved = averages.At(index) + (latest + All(1e-25f) - averages.At(index)) * share;
        averages.Set(index, moved);
        return moved;
    }
}
