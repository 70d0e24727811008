using System.Numerics;
using Sdr.Dsp.Demodulators;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Finding;

/// <summary>
/// Tells AM from narrow FM by how the signal moves in a third of a millisecond: AM along its radius, FM around the circle,
/// and the noise on a carrier equally in both. Only frames that stand above the floor count, so a short call is enough.
/// </summary>
internal sealed class CarrierProbe : Probe
{
    private const double StepSeconds = 0.0003;
    private const double LeastSnr = 4;
    private const double MostMistuningHz = 2200;
    private const int LeastFrames = 5;

    /// <summary>Relative to the power. Less is hum, drift or rounding, not programme.</summary>
    private const double LeastMotion = 1e-4;

    /// <summary>That of 170 Hz of deviation. Time signals and AM broadcasts carry data as smaller shifts of phase.</summary>
    private const double LeastFmMotion = 0.1;

    /// <summary>
    /// A bare carrier that is weaker or less steady than this is likelier to be a radio's spur, or a note in sideband.
    /// </summary>
    private const double LeastBareSnr = 30;

    /// <summary>Selective fading and a neighbour's splatter turn AM around the circle too, but leave it a carrier.</summary>
    private const double LeastFadedAmSteadiness = 1.5;

    /// <summary>Two carriers of like power beat, which keeps their steadiness below this.</summary>
    private const double LeastFskSteadiness = 7;

    /// <summary>
    /// AM's carrier holds its phase for milliseconds, and at least half the power. Pulses and bursts of noise also move along
    /// the radius, but have no carrier.
    /// </summary>
    private const double CoherenceSeconds = 0.005, LeastAmCoherence = 0.3;
    private const double SurroundingsHalfWidthHz = 13_000;

    /// <summary>One tone of FSK, such as a pager's, looks like keyed AM until the other tone is heard with it.</summary>
    private readonly CarrierProbe? _surroundings;
    private readonly Mode? _bareMode;
    private readonly double _leastBareSteadiness;
    private readonly double _noisePower;
    private readonly int _step;
    private readonly FloatBuffer _scratch = new();
    private int _frames;
    private Envelope _envelope;
    private Complex _rotation;
    private double _radialMotion;
    private double _allMotion;
    private double _coherentPower;

    /// <param name="candidate">What to listen to.</param>
    /// <param name="bandRateHz">The rate of the whole span.</param>
    /// <param name="bareMode">What a carrier with no clear modulation is taken for; null if it is no station here.</param>
    /// <param name="isInAmBand">Whether it lies in a band that is set aside for AM.</param>
    public CarrierProbe(Candidate candidate, double bandRateHz, Mode? bareMode, bool isInAmBand)
        : this(candidate, bandRateHz, halfWidthHz: candidate.IsCrowded ? 4400 : 7500, edgeHz: 700)
    {
        _bareMode = bareMode;
        _leastBareSteadiness = isInAmBand ? LeastFadedAmSteadiness : LeastBareSnr;
        _surroundings = new(candidate with { MayBeMirror = false }, bandRateHz, SurroundingsHalfWidthHz, edgeHz: 2000);
    }

    private CarrierProbe(Candidate candidate, double bandRateHz, double halfWidthHz, double edgeHz)
        : base(candidate, bandRateHz, halfWidthHz - edgeHz, halfWidthHz + edgeHz, Math.Max(20_000, 2.5 * halfWidthHz))
    {
        _noisePower = candidate.NoisePerHz * Math.Min(2 * halfWidthHz, RateHz);
        _step = (int)Math.Ceiling(StepSeconds * RateHz);
    }

    protected override double VerdictSeconds => 0.4;

    private double Snr => _envelope.Power / _noisePower - 1;

    private double Steadiness => Envelope.CarrierToNoiseAt(_envelope.Ripple);

    private double MistuningHz => _rotation.Phase / Math.Tau * RateHz;

    public override void Process(IqSpan band)
    {
        _surroundings?.Process(band);
        base.Process(band);
    }

    protected override void Measure(IqSpan frame)
    {
        Envelope envelope = Envelope.Of(frame);
        if (envelope.Power <= LeastSnr * _noisePower || envelope.Power < Candidate.Power / 30)
            return;
        _envelope = _envelope.Towards(envelope, 1.0 / ++_frames);
        _rotation += IqSums.Correlation(frame[1..], frame[..^1]);

        // With a for x[n] and b for x[n - step]: Σ |a - b|² less the carrier's steady turning, and Σ (|a| - |b|)².
        IqSpan later = frame[_step..], earlier = frame[..^_step];
        Span<float> radius = _scratch.First(frame.Length);
        VectorMath.Magnitudes(frame, radius);
        double powers = IqSums.Power(later) + IqSums.Power(earlier);
        _allMotion += powers - 2 * IqSums.Correlation(later, earlier).Magnitude;
        _radialMotion += powers - 2.0 * VectorMath.Dot(radius[_step..], radius[..^_step]);

        int lag = (int)(CoherenceSeconds * RateHz);
        _coherentPower += IqSums.Correlation(frame[lag..], frame[..^lag]).Magnitude / (frame.Length - lag);
    }

    protected override Station? Identify()
    {
        if (_frames < LeastFrames)
            return null;
        if (_surroundings is { } whole && IsOneToneOf(whole))
            return new(Candidate.OffsetHz + whole.MistuningHz, Mode.Nfm,
                SnrDb(whole._envelope.Power / _noisePower, whole.Steadiness));
        if (Math.Abs(MistuningHz) > MostMistuningHz)
            return null;
        double offsetHz = Candidate.OffsetHz + MistuningHz;
        double energy = _envelope.Power * _frames * FrameSeconds * RateHz;
        double radial = _radialMotion / energy, circular = _allMotion / energy - radial;

        // Whatever circular motion the noise does not explain is one-sided, as in sideband, and is in the radial motion too.
        double oneSided = circular - _noisePower / _envelope.Power;
        bool isAm = radial > circular + Math.Max(0.25 * circular, oneSided) + LeastMotion
            && _coherentPower > LeastAmCoherence * _frames * _envelope.Power;
        bool isFm = Steadiness > 2.5 && circular > 2 * radial + LeastFmMotion;

        // All that turns AM around the circle is noise, as is all that ripples the envelope of FM.
        double snrDb = SnrDb(Snr, isAm ? 1 / circular - 1 : Steadiness);
        if (isAm || isFm)
            return new(offsetHz, isAm ? Mode.Am : Mode.Nfm, snrDb);

        bool mayBeSpike = Math.Abs(offsetHz) < SpikeWithinHz && circular < 2 * radial + 10 * LeastMotion;
        bool isBare = Snr > LeastBareSnr && Steadiness > _leastBareSteadiness && !mayBeSpike;
        return isBare && _bareMode is not null ? new(offsetHz, _bareMode, snrDb) { IsBareCarrier = true } : null;
    }

    /// <summary>Two plain carriers always seem to explain each other, so an image must leave nothing over but noise.</summary>
    protected override bool IsMirrorImage(double explainedShare) =>
        explainedShare > 0.25
            && 1 - explainedShare < 0.03 + 3 * _noisePower * Seconds / (_envelope.Power * _frames * FrameSeconds);

    /// <summary>A much stronger neighbour would steady the whole too.</summary>
    private bool IsOneToneOf(CarrierProbe whole) =>
        whole._frames >= LeastFrames && Steadiness < 2
        && whole.Steadiness > LeastFskSteadiness && whole._envelope.Power < 4 * _envelope.Power;
}
