using System.Numerics;
using System.Runtime.CompilerServices;
using Sdr.Dsp.Demodulators.Narrow;
using Sdr.Dsp.Kernels;
using static Sdr.Dsp.Kernels.Vectors;

namespace Sdr.Dsp.Demodulators.BroadcastAm;

/// <summary>
/// Cancels the AM station on one side. Its far sideband, mirrored about its carrier, is a copy of the near one that lies on our
/// programme. How much of that copy to subtract is fitted on U - L, which holds none of our programme. So nothing is subtracted
/// where the far sideband is itself spoilt, or where the line was a whistle or a note of our own.
/// </summary>
/// <param name="side">1 for the upper side, -1 for the lower.</param>
internal sealed class NeighbourCanceller(int side)
{
    /// <summary>Channels are 5, 9 or 10 kHz apart.</summary>
    public const double NearestHz = 4000, FurthestHz = 12_000;

    /// <summary>As far as the spectrum goes. A station there still reaches the top of our treble.</summary>
    private const double ReachingHz = 19_000;

    /// <summary>The strongest of 300 averaged bins of noise, taken for a line, is about five times the floor.</summary>
    private const double AboveFloor = 10;

    /// <summary>
    /// A line that is in both sidebands must last longer than a note, whose harmonics are mirrored about it just as well.
    /// </summary>
    private const double LongestNoteSeconds = 2;

    /// <summary>A weaker neighbour's sidebands are at least 45 dB under our carrier. Its own is removed as a whistle.</summary>
    private const double LeastShare = 1e-3;

    /// <summary>
    /// A line must be this many times stronger than the tracked one to take its place, or than its mirror to be foreign.
    /// </summary>
    private const double Stronger = 4;

    /// <summary>
    /// The fit's |c|² over its variance, which is 1 by chance: where subtraction begins, and what proves a station.
    /// </summary>
    private const float LeastSignificance = 6, ProvingSignificance = 60;

    /// <summary>The neighbour's own path may change the fit within a second.</summary>
    private const double MemorySeconds = 0.3;

    private readonly CarrierTracker _carrier = new();
    private readonly Sidebands _mirrored = new();
    private readonly BinRegression _fit = new(MemorySeconds);
    private readonly IqBuffer _reference = new(AmHops.Length), _coefficients = new(AmHops.Bins), _cross = new(AmHops.Bins);
    private readonly float[] _power = new float[AmHops.Bins];
    private SpectralLine _line;
    private float _carrierShare;
    private int _carrierBin, _lockedHops;
    private bool _isForeign;

    /// <summary>Whether the tracked line has shown the mirrored sidebands of a station.</summary>
    public bool HasNeighbour { get; private set; }

    /// <summary>Whether no station on this side is near enough for its sidebands to reach ours.</summary>
    public bool IsEmpty { get; private set; }

    private bool HasOutlastedNotes => _lockedHops > LongestNoteSeconds / AmHops.Seconds;

    /// <summary>Looks for the neighbour's carrier, once for each frame of the spectrum.</summary>
    public void Search(ChannelSpectrum spectrum, CarrierTracker own)
    {
        double ownPower = own.Peak * own.Peak, nearestHz = own.FrequencyHz + side * NearestHz;
        SpectralLine any = spectrum.StrongestLine(nearestHz, own.FrequencyHz + side * ReachingHz);
        bool isStrong = any.Power > Math.Max(LeastShare * ownPower, AboveFloor * spectrum.Floor);
        IsEmpty = !HasNeighbour && !(isStrong && (IsForeign(any, spectrum, own) || HasOutlastedNotes));

        // A note of our own does not take the place of a carrier.
        SpectralLine line = spectrum.StrongestLine(nearestHz, own.FrequencyHz + side * FurthestHz);
        _isForeign = IsForeign(line, spectrum, own);
        _line = own.IsLocked && line.Power > LeastShare * ownPower && (_isForeign || !HasNeighbour) ? line : default;
        if (_line.Power > Stronger * _carrier.Peak * _carrier.Peak || !own.IsLocked)
            _carrier.Release();
    }

    /// <summary>Makes the mirrored copy, and takes the neighbour's carrier out of our modulation.</summary>
    [MethodImpl(Simd.Hot)]
    public void Track(IqSpan hop, CarrierTracker own, double noiseDensity)
    {
        if (_line.Power > 0 || _carrier.IsLocked)
        {
            _carrier.Measure(hop, _line, noiseDensity);
            _carrier.Derotate(_carrier.Amplitude.Phase);
        }
        if (!_carrier.IsLocked)
        {
            Forget();
            return;
        }

        _lockedHops++;
        float lastShare = _carrierShare;
        _carrierShare = HasNeighbour ? 1 : 0;
        IqSpan reference = _reference.First(AmHops.Length), modulation = own.Modulation;
        IqSpan ownRotation = own.Rotation, rotation = _carrier.Rotation, theirs = _carrier.Modulation, carrier = _carrier.Carrier;
        for (int n = 0; n < AmHops.Length; n += Step)
        {
            ComplexVector toOurs = rotation.At(n).Conjugate * ownRotation.At(n);
            Vector<float> share = All(lastShare) + IndicesFrom(n + 1) * ((_carrierShare - lastShare) / AmHops.Length);
            reference.Set(n, theirs.At(n).Conjugate * toOurs);
            modulation.Set(n, modulation.At(n) - carrier.At(n) * toOurs * share);
        }
        _mirrored.Analyze(reference);
        _carrierBin = AmHops.BinOf(Math.Abs(_carrier.FrequencyHz - own.FrequencyHz));
    }

    /// <summary>Subtracts the copy, as last fitted.</summary>
    [MethodImpl(Simd.Hot)]
    public void Cancel(Sidebands sidebands)
    {
        if (!_carrier.IsLocked)
            return;
        IqSpan near = sidebands.On(side), copy = _mirrored.On(side), coefficients = _coefficients.First(AmHops.Bins);
        for (int bin = 0; bin < AmHops.Bins; bin += Step)
            near.Set(bin, near.At(bin) - coefficients.At(bin) * copy.At(bin));
    }

    /// <summary>Improves the fit from what is left once both sides' neighbours have been cancelled.</summary>
    [MethodImpl(Simd.Hot)]
    public void Learn(Sidebands sidebands, float noise)
    {
        if (!_carrier.IsLocked || !(HasNeighbour || _isForeign || HasOutlastedNotes))
            return;
        IqSpan near = sidebands.On(side), far = sidebands.On(-side), copy = _mirrored.On(side);
        IqSpan coefficients = _coefficients.First(AmHops.Bins), cross = _cross.First(AmHops.Bins);
        Span<float> residual = _fit.Residual;
        for (int bin = 0; bin < AmHops.Bins; bin += Step)
        {
            ComplexVector reference = copy.At(bin) * IsInsideCarrier(bin);
            ComplexVector left = near.At(bin) - far.At(bin);
            residual.Set(bin, left.Power);
            cross.Set(bin, (left + coefficients.At(bin) * reference) * reference.Conjugate);
            _power.Set(bin, reference.Power);
        }
        _fit.Add(cross, _power, 2 * noise);

        // A few bins may differ from the band around them, as where the next station's programme begins.
        BinFit wide = _fit.Wide(), narrow = _fit.Near();
        for (int bin = 0; bin < AmHops.Bins; bin += Step)
        {
            ComplexVector around = Significant(wide.Coefficient(bin), wide.Precision(bin));
            ComplexVector deviation = Significant(narrow.Coefficient(bin) - around, narrow.Precision(bin));
            coefficients.Set(bin, (around + deviation) * IsInsideCarrier(bin));
            HasNeighbour |= Vector.GreaterThanAny(around.Power * wide.Precision(bin), All(ProvingSignificance));
        }
    }

    /// <summary>Full modulation puts a quarter of the carrier's power in a line of our own, and as much in its mirror.</summary>
    private static bool IsForeign(SpectralLine line, ChannelSpectrum spectrum, CarrierTracker own) =>
        line.Power > Math.Min(Stronger * spectrum.LineAt(2 * own.FrequencyHz - line.FrequencyHz).Power, own.Peak * own.Peak / 4);

    /// <summary>James-Stein shrinkage, which gives 0 for an estimate that chance could explain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexVector Significant(ComplexVector estimate, Vector<float> precision) =>
        estimate * (All(1) - All(LeastSignificance) / Max(estimate.Power * precision, All(LeastSignificance)));

    /// <summary>1 up to the neighbour's carrier. Beyond it is 0, since there the mirror shows our own programme.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> IsInsideCarrier(int bin) => IfLess(IndicesFrom(bin), All(_carrierBin), All(1), default);

    private void Forget()
    {
        HasNeighbour = false;
        _carrierShare = _lockedHops = 0;
        _fit.Forget();
        _coefficients.First(AmHops.Bins).I.Clear();
        _coefficients.First(AmHops.Bins).Q.Clear();
    }
}
