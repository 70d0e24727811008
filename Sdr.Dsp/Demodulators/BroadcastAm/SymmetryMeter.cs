using System.Numerics;
using System.Runtime.CompilerServices;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Spectrum;
using static Sdr.Dsp.Kernels.Vectors;

namespace Sdr.Dsp.Demodulators.BroadcastAm;

/// <summary>
/// Measures how alike the sidebands are, over the cells that stand out of the noise. Each cell has one vote, so a strong whistle
/// counts for little.
/// </summary>
internal sealed class SymmetryMeter
{
    /// <summary>From 375 Hz, above any vestigial sideband's bass, to 3 kHz.</summary>
    private const int FirstBin = 16, EndBin = 128;

    /// <summary>One sideband alone gives a coherence of 0. Two give this much under interference that is 6 dB stronger.</summary>
    private const double LeastCoherence = 0.04;

    /// <summary>The votes of a single tone in a tenth of a second.</summary>
    private const double LeastVotes = 30;

    /// <summary>About half a second of speech.</summary>
    private const double EnoughCells = 2000;

    /// <summary>
    /// Two equal paths give 0.5 or more. A station on the same channel gives less, unless it is nearly as strong.
    /// </summary>
    private const double SelectiveAsymmetry = 0.3;

    /// <summary>Rayleigh fading leaves a coherence of 2/3. With half of that, interference rules.</summary>
    private const double SelectiveCoherence = 0.35;

    private const double MemorySeconds = 2;

    private readonly IqBuffer _ratios = new(ShortTimeSpectrum.Overlap * EndBin);
    private double _cells, _votes, _dissent;
    private int _row;

    /// <summary>
    /// Whether the sidebands have shown the same programme, through whatever path. Until then there may be only one, and its
    /// whole programme would look like interference.
    /// </summary>
    public bool HasBothSidebands { get; private set; }

    /// <summary>Whether much has been heard, and still not that.</summary>
    public bool SeemsOneSided => !HasBothSidebands && _cells > EnoughCells;

    /// <summary>From 0, where the sidebands differ only by noise, to 1, where they are unrelated.</summary>
    public double Asymmetry => Math.Max(0, _dissent / (_cells + 1));

    /// <summary>Whether the sidebands hold the same programme, but with very different gains and phases.</summary>
    public bool IsSelective => Asymmetry > SelectiveAsymmetry && _votes > SelectiveCoherence * _cells;

    public void Forget()
    {
        _cells = _votes = _dissent = 0;
        HasBothSidebands = false;
    }

    /// <param name="sidebands">Before any equaliser.</param>
    /// <param name="noise">The noise in one bin of one sideband.</param>
    [MethodImpl(Simd.Hot)]
    public void Add(Sidebands sidebands, float noise)
    {
        // 2 U L* / (|U|² + |L|²) depends on the path alone, so it is the same in the last window that shares no sample with this.
        IqSpan earlier = _ratios.First(ShortTimeSpectrum.Overlap * EndBin).Slice(_row * EndBin, EndBin);
        _row = (_row + 1) % ShortTimeSpectrum.Overlap;
        IqSpan upper = sidebands.Upper, lower = sidebands.Lower;
        Vector<float> cells = default, votes = default, dissent = default, strong = All(Sidebands.StrongCell * noise);
        for (int bin = FirstBin; bin < EndBin; bin += Step)
        {
            Vector<float> power = upper.At(bin).Power + lower.At(bin).Power, isStrong = IfLess(strong, power, All(1), default);
            ComplexVector ratio = upper.At(bin) * lower.At(bin).Conjugate * (isStrong * 2 / (power + All(noise)));
            cells += isStrong;
            votes += (ratio * earlier.At(bin).Conjugate).Re;
            dissent += isStrong * ((upper.At(bin) - lower.At(bin)).Power - All(2 * noise)) / (power + strong);
            earlier.Set(bin, ratio);
        }
        double kept = 1 - AmHops.ShareFor(MemorySeconds);
        _cells = kept * _cells + Vector.Sum(cells);
        _votes = kept * _votes + Vector.Sum(votes);
        _dissent = kept * _dissent + Vector.Sum(dissent);
        HasBothSidebands |= _votes > LeastCoherence * _cells + LeastVotes;
    }
}
