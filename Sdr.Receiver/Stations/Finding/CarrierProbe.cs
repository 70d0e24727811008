using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Demodulators;
using Sdr.Dsp.Kernels;

namespace Sdr.Receiver.Stations.Finding;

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
    private const double SpikeWithinHz = 200;

    private readonly Mode? _bareMode;
    private readonly double _noisePower;
    private readonly int _step;
    private readonly FloatBuffer _scratch = new();
    private int _frames;
    private Envelope _envelope;
    private Complex _rotation;
    private double _radialMotion;
    private double _allMotion;

    /// <param name="candidate">What to listen to.</param>
    /// <param name="bandRateHz">The rate of the whole span.</param>
    /// <param name="bareMode">What a carrier with no modulation is taken for; null if it is no station here.</param>
    public CarrierProbe(Candidate candidate, double bandRateHz, Mode? bareMode)
        : base(candidate, bandRateHz, HalfWidthHz(candidate) - 700, HalfWidthHz(candidate) + 700, leastRateHz: 20_000)
    {
        _bareMode = bareMode;
        _noisePower = candidate.NoisePerHz * Math.Min(2 * HalfWidthHz(candidate), RateHz);
        _step = (int)Math.Ceiling(StepSeconds * RateHz);
    }

    protected override double VerdictSeconds => 0.4;

    /// <summary>Whether the signal told its mode, rather than the band plan.</summary>
    public bool IsModulated { get; private set; }

    private double Snr => _envelope.Power / _noisePower - 1;

    protected override void Measure(IqSpan frame)
    {
        Envelope envelope = Envelope.Of(frame, _scratch);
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
    }

    protected override Station? Identify()
    {
        double mistuningHz = _rotation.Phase / Math.Tau * RateHz, offsetHz = Candidate.OffsetHz + mistuningHz;
        if (_frames < LeastFrames || Math.Abs(mistuningHz) > MostMistuningHz)
            return null;
        double energy = _envelope.Power * _frames * FrameSeconds * RateHz;
        double radial = _radialMotion / energy, circular = _allMotion / energy - radial;
        double steadiness = Envelope.CarrierToNoiseAt(_envelope.Ripple);
        Mode? mode = radial > 1.25 * circular + LeastMotion ? Mode.Am
            : steadiness > 2.5 && circular > 2 * radial + LeastFmMotion ? Mode.Nfm : null;
        IsModulated = mode is not null;
        bool mayBeSpike = Math.Abs(offsetHz) < SpikeWithinHz && circular < 2 * radial + 10 * LeastMotion;
        if (mode is null && Math.Min(Snr, steadiness) > LeastBareSnr && !mayBeSpike)
            mode = _bareMode;
        return mode is null ? null : new(offsetHz, mode, Decibels(Snr));
    }

    /// <summary>Two plain carriers always seem to explain each other, so an image must leave nothing over but noise.</summary>
    protected override bool IsMirrorImage(double explainedShare) =>
        explainedShare > 0.25
            && 1 - explainedShare < 0.03 + 3 * _noisePower * Seconds / (_envelope.Power * _frames * FrameSeconds);

    private static double HalfWidthHz(Candidate candidate) => candidate.IsCrowded ? 4400 : 7500;
}
