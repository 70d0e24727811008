using System.Numerics;
using System.Runtime.CompilerServices;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Spectrum;
using static Sdr.Dsp.Kernels.Vectors;

namespace Sdr.Dsp.Demodulators.BroadcastAm;

/// <summary>
/// Fits target = c · reference in each bin, by iteratively reweighted least squares over the recent windows. A cell is weighted
/// by the inverse of the power that the fit leaves there. That is the maximum-likelihood fit when the rest is speech or music,
/// and it learns from their gaps, so it is far closer than a plain one.
/// </summary>
/// <param name="memorySeconds">The time constant of the sums.</param>
internal sealed class BinRegression(double memorySeconds)
{
    private readonly float _share = AmHops.ShareFor(memorySeconds);
    private readonly BinPowers _residual = new(AmHops.Bins);
    private readonly BinPowers _crossRe = new(AmHops.Bins), _crossIm = new(AmHops.Bins), _power = new(AmHops.Bins);

    /// <summary>Where the caller puts the power that the present fit leaves, before <see cref="Add"/>.</summary>
    public Span<float> Residual => _residual.Values;

    /// <summary>Its mean over about three bins.</summary>
    public Span<float> NearResidual => _residual.Near();

    /// <summary>The fit over about three bins. It lasts until the next call.</summary>
    public BinFit Near() => new(new(_crossRe.Near(), _crossIm.Near()), _power.Near(), CellsIn(BinPowers.NearBins));

    /// <summary>The fit over 30 bins. It lasts until the next call.</summary>
    public BinFit Wide() => new(new(_crossRe.Wide(), _crossIm.Wide()), _power.Wide(), CellsIn(BinPowers.WideBins));

    /// <summary>The fit over all bins, and the inverse of its variance.</summary>
    public (Complex Coefficient, double Precision) Whole()
    {
        double power = VectorMath.Sum(_power.Values) + 1e-20;
        return (new Complex(VectorMath.Sum(_crossRe.Values), VectorMath.Sum(_crossIm.Values)) / power, power * CellsIn(1));
    }

    /// <param name="cross">Target times conjugated reference.</param>
    /// <param name="power">The reference's power.</param>
    /// <param name="noise">The least that a residual can be.</param>
    [MethodImpl(Simd.Hot)]
    public void Add(IqSpan cross, ReadOnlySpan<float> power, float noise)
    {
        Span<float> residual = _residual.Near(), crossRe = _crossRe.Values, crossIm = _crossIm.Values, powers = _power.Values;
        for (int bin = 0; bin < AmHops.Bins; bin += Step)
        {
            Vector<float> weight = All(1) / (residual.At(bin) + All(noise));
            crossRe.Average(bin, weight * cross.I.At(bin), _share);
            crossIm.Average(bin, weight * cross.Q.At(bin), _share);
            powers.Average(bin, weight * power.At(bin), _share);
        }
    }

    public void Forget()
    {
        _crossRe.Values.Clear();
        _crossIm.Values.Clear();
        _power.Values.Clear();
    }

    /// <summary>The independent cells in an average. Overlapping windows repeat each one.</summary>
    private float CellsIn(float bins) => bins / _share / ShortTimeSpectrum.Overlap;
}

/// <summary>The weighted sums of a <see cref="BinRegression"/>.</summary>
internal readonly ref struct BinFit(IqSpan cross, ReadOnlySpan<float> power, float cells)
{
    private readonly IqSpan _cross = cross;
    private readonly ReadOnlySpan<float> _power = power;

    /// <summary>The inverse of the coefficient's variance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Precision(int bin) => _power.At(bin) * cells;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector Coefficient(int bin) => _cross.At(bin) * (All(1) / (_power.At(bin) + All(1e-20f)));

    /// <summary>The posterior mean, given a prior with this mean and precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector Coefficient(int bin, ComplexVector prior, float priorPrecision) =>
        (_cross.At(bin) * cells + prior * priorPrecision) * (All(1) / (Precision(bin) + All(priorPrecision)));
}
