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
    /// In radians, r.m.s. C-QUAM's pilot of 0.05 gives 0.02 after the carrier's window and the fourth difference. A radio's own
    /// phase noise is far less.
    /// </summary>
    private const double LeastJitter = 0.008;

    /// <summary>
    /// The ratios of the jitter's power across to that along, above which it is taken for modulation, and kept.
    /// </summary>
    private const double TakingRatio = 5, KeepingRatio = 2;

    /// <summary>Gaussian jitter passes this multiple of its mean power once in 370 readings.</summary>
    private const double MostOverMean = 9;

    /// <summary>
    /// C-QUAM's distortion is up to 0.05 of the programme's power. If the detectors differ by more than these shares, to take the
    /// envelope and to keep it, then interference or fading is spoiling it more.
    /// </summary>
    private const double TakingMismatch = 0.1, KeepingMismatch = 0.15;

    private const double MemorySeconds = 1.5;

    /// <summary>With fewer readings, noise could pass the ratios.</summary>
    private const int LeastHops = 16;

    /// <summary>The mismatch counts less below this, roughly as the A curve does.</summary>
    private const double FullWeightHz = 1500;

    /// <summary>The carrier's logarithm is differenced this often, which removes mistuning, drift and fading.</summary>
    private const int Order = 4;

    private readonly Complex[] _differences = new Complex[Order];
    private double _across, _along, _power, _mismatch, _heard;
    private long _hops;

    public bool IsPhaseModulated { get; private set; }

    public bool UsesEnvelope { get; private set; }

    public void Forget()
    {
        _hops = 0;
        _across = _along = _mismatch = _heard = 0;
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
    /// <param name="topHz">The station's bandwidth.</param>
    /// <param name="noise">The noise in one bin of one sideband.</param>
    [MethodImpl(Simd.Hot)]
    public void Choose(IqSpan envelope, IqSpan combined, double topHz, float noise)
    {
        Vector<float> mismatch = default, heard = default;
        for (int bin = 0; IsPhaseModulated && bin < AmHops.Bins; bin += Step)
        {
            Vector<float> rising = Min(IndicesFrom(bin) * (float)(AmHops.BinHz / FullWeightHz), All(1));
            Vector<float> weight = IfLess(IndicesFrom(bin), All(AmHops.BinOf(topHz)), rising * rising, default);
            Vector<float> difference = Vector.SquareRoot(envelope.At(bin).Power) - Vector.SquareRoot(combined.At(bin).Power);
            mismatch += weight * Max(difference * difference - All(noise), default);
            heard += weight * combined.At(bin).Power;
        }
        _mismatch = double.Lerp(_mismatch, Vector.Sum(mismatch), AmHops.ShareFor(MemorySeconds));
        _heard = double.Lerp(_heard, Vector.Sum(heard), AmHops.ShareFor(MemorySeconds));
        UsesEnvelope = IsPhaseModulated && _mismatch <= (UsesEnvelope ? KeepingMismatch : TakingMismatch) * _heard;
    }
}
