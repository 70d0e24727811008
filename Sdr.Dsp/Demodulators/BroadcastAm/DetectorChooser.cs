using System.Numerics;
using System.Runtime.CompilerServices;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Spectrum;
using static Sdr.Dsp.Kernels.Vectors;

namespace Sdr.Dsp.Demodulators.BroadcastAm;

/// <summary>
/// Chooses the envelope for a station that modulates its carrier's phase, since synchronous detection distorts that. C-QUAM
/// stereo does, and shows it by a 25 Hz pilot; long-wave stations send data that way, below 50 Hz. Either makes the tracked
/// carrier jitter across its own direction, whereas noise and interference move it along that direction just as much.
/// </summary>
internal sealed class DetectorChooser
{
    /// <summary>
    /// In radians, r.m.s. C-QUAM's pilot of 0.05 gives 0.014 after the carrier's window and the third difference. A radio's own
    /// phase noise is far less.
    /// </summary>
    private const double LeastJitter = 0.006;

    /// <summary>
    /// The ratios of the jitter's power across to that along, above which it is taken for modulation, and kept.
    /// </summary>
    private const double TakingRatio = 4, KeepingRatio = 2;

    /// <summary>Gaussian jitter passes this multiple of its mean power once in 370 readings.</summary>
    private const double MostOverMean = 9;

    /// <summary>
    /// Synchronous detection's distortion is up to 0.05 of C-QUAM's power. If the detectors differ by more, then interference or
    /// fading is spoiling the envelope.
    /// </summary>
    private const double MostMismatch = 0.1;

    /// <summary>
    /// That distortion is no denser in the treble than below 1.5 kHz, whereas a neighbour, or a filter that keeps it out, takes
    /// the treble first. A mismatch 40 dB down does not count.
    /// </summary>
    private const double MostHighOverLow = 4, FaintMismatch = 1e-4;

    private const double Hysteresis = 1.5, MismatchSeconds = 0.7;

    private const double MemorySeconds = 1.5;

    /// <summary>With fewer readings, noise could pass the ratios.</summary>
    private const int LeastHops = 16;

    /// <summary>375 Hz, which is above the data, and 1.5 kHz.</summary>
    private const int FirstBin = 16, MiddleBin = 64;

    /// <summary>The carrier's logarithm is differenced this often, which removes mistuning, drift and fading.</summary>
    private const int Order = 3;

    private readonly Complex[] _differences = new Complex[Order];
    private double _across, _along, _power, _lowMismatch, _highMismatch, _heard;
    private long _hops;

    public bool IsPhaseModulated { get; private set; }

    public bool UsesEnvelope { get; private set; }

    public void Forget()
    {
        _hops = 0;
        _across = _along = _lowMismatch = _highMismatch = _heard = 0;
        IsPhaseModulated = UsesEnvelope = false;
    }

    /// <summary>Takes the carrier at the end of one hop.</summary>
    public void Add(Complex carrier)
    {
        Complex jitter = Complex.Log(carrier / _differences[0]);
        double power = Math.Min(WindowedFft.Power(carrier), WindowedFft.Power(_differences[0]));
        _differences[0] = carrier;
        for (int order = 1; order < Order; order++)
            (_differences[order], jitter) = (jitter, jitter - _differences[order]);
        _hops++;
        if (_hops <= Order || !Complex.IsFinite(jitter))
            return;

        // Weighted by the carrier's power, since the phase swings fast in a deep fade. One jump, as after a gap, counts little.
        double most = MostOverMean * ((_across + _along) / (_power + 1e-60) + LeastJitter * LeastJitter);
        jitter *= Math.Sqrt(most / Math.Max(WindowedFft.Power(jitter), most));
        double share = Math.Max(1.0 / (_hops - Order), AmHops.ShareFor(MemorySeconds));
        _power = double.Lerp(_power, power, share);
        _across = double.Lerp(_across, power * jitter.Imaginary * jitter.Imaginary, share);
        _along = double.Lerp(_along, power * jitter.Real * jitter.Real, share);
        IsPhaseModulated = _hops > LeastHops && _across > LeastJitter * LeastJitter * _power
            && _across > (IsPhaseModulated ? KeepingRatio : TakingRatio) * _along;
    }

    /// <param name="envelope">The plain detector's spectrum.</param>
    /// <param name="combined">That of the combined sidebands.</param>
    /// <param name="differences">|U - L|² in each bin.</param>
    /// <param name="topHz">The station's bandwidth.</param>
    /// <param name="noise">The noise in one bin of one sideband.</param>
    [MethodImpl(Simd.Hot)]
    public void Choose(IqSpan envelope, IqSpan combined, ReadOnlySpan<float> differences, double topHz, float noise)
    {
        Vector<float> low = default, high = default, heard = default;
        for (int bin = FirstBin; IsPhaseModulated && bin < AmHops.Bins; bin += Step)
        {
            // Above the bandwidth, only what both sidebands hold is the station's.
            Vector<float> power = combined.At(bin).Power;
            Vector<float> isShared = IfLess(differences.At(bin) + All(Sidebands.StrongCell * noise), power, All(1), default);
            Vector<float> isOurs = IfLess(IndicesFrom(bin), All(AmHops.BinOf(topHz)), All(1), isShared);
            Vector<float> gap = Vector.SquareRoot(envelope.At(bin).Power) - Vector.SquareRoot(power);
            Vector<float> mismatch = isOurs * Max(gap * gap - All(noise), default);
            low += bin < MiddleBin ? mismatch : default;
            high += bin < MiddleBin ? default : mismatch;
            heard += isOurs * power;
        }
        double share = AmHops.ShareFor(MismatchSeconds);
        _lowMismatch = double.Lerp(_lowMismatch, Vector.Sum(low), share);
        _highMismatch = double.Lerp(_highMismatch, Vector.Sum(high), share);
        _heard = double.Lerp(_heard, Vector.Sum(heard), share);
        double margin = UsesEnvelope ? Hysteresis : 1;
        UsesEnvelope = IsPhaseModulated && _lowMismatch + _highMismatch <= margin * MostMismatch * _heard
            && _highMismatch <= margin * (MostHighOverLow * _lowMismatch + FaintMismatch * _heard);
    }
}
