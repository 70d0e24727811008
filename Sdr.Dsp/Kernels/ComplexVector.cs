using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>
/// A vector of complex numbers, for formulas that work bin by bin on short spectra. They need no shuffles and gain little from
/// the widest vectors, so they are written on <see cref="Vector{T}"/>, where they read as formulas.
/// </summary>
internal readonly struct ComplexVector(Vector<float> re, Vector<float> im)
{
    public readonly Vector<float> Re = re, Im = im;

    public ComplexVector(Complex value) : this(new Vector<float>((float)value.Real), new Vector<float>((float)value.Imaginary))
    {
    }

    public ComplexVector Conjugate
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Re, -Im);
    }

    /// <summary>|z|².</summary>
    public Vector<float> Power
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Re * Re + Im * Im;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator +(ComplexVector a, ComplexVector b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator -(ComplexVector a, ComplexVector b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector a, ComplexVector b) =>
        new(a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector a, Vector<float> gain) => new(a.Re * gain, a.Im * gain);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector a, float gain) => new(a.Re * gain, a.Im * gain);
}
