using System.Runtime.CompilerServices;

namespace Sdr.Dsp;

/// <summary>Complex samples as two parallel spans, the layout that vector arithmetic wants. Full scale is 1.</summary>
public readonly ref struct IqSpan
{
    /// <summary>Pairs two spans of equal length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan(Span<float> i, Span<float> q)
    {
        // Precompiled code cannot inline ThrowIfNotEqual, so it is called only to throw.
        if (q.Length != i.Length)
            ArgumentOutOfRangeException.ThrowIfNotEqual(q.Length, i.Length);
        I = i;
        Q = q;
    }

    /// <summary>The in-phase parts.</summary>
    public Span<float> I { get; }

    /// <summary>The quadrature parts.</summary>
    public Span<float> Q { get; }

    /// <summary>The number of complex samples.</summary>
    public int Length => I.Length;

    /// <summary>A run of these samples; it also serves the range syntax, <c>samples[..count]</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan Slice(int start, int length) => new(I.Slice(start, length), Q.Slice(start, length));

    /// <summary>Copies the samples to the start of <paramref name="destination"/>.</summary>
    public void CopyTo(IqSpan destination)
    {
        I.CopyTo(destination.I);
        Q.CopyTo(destination.Q);
    }
}
