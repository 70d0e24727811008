using Sdr.Dsp.Correction;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Levels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Demodulators.Narrow;

/// <summary>
/// What the two kinds of AM share: a passband that follows the carrier, and the carrier's removal after the detector.
/// </summary>
internal abstract class CarrierDemodulator : NarrowDemodulator
{
    private const double SkirtHz = 800;

    private static readonly ChannelSpec Spec = new(10_500, 24_000);

    private static readonly ReachRule Reach = new(
        NarrowestHz: 3400, NoisySnrDb: 25, WidestHz: 7500, CleanSnrDb: 60,
        CoreHz: 2500, OwnHz: 0, MirroredHz: 7900, LimitHz: 10_000);

    private readonly Passband? _fixedPassband;
    private readonly AdaptivePassband _passband;
    private readonly SpikeCanceller? _spike;
    private readonly DcBlocker _dcBlocker;
    private readonly float[] _risingWindow;
    private float _carrierLevel, _lastRisingSum;
    private bool _hasSpike;

    protected CarrierDemodulator(DemodulatorSetup setup) : base(setup, Spec, widestBinHz: 50)
    {
        _fixedPassband = setup.Settings.BandwidthHz is { } widthHz ? Passband.Centered(widthHz) : null;
        _passband = new(Spectrum, Reach);
        _spike = setup.Spike;
        _dcBlocker = new(25, SampleRateHz);
        Filter = new(FrameLength, SampleRateHz, SkirtHz, looksAhead: _fixedPassband is null);
        Carrier = new(Spectrum);
        _risingWindow = new float[FrameLength];
        for (int n = 0; n < FrameLength; n++)
            _risingWindow[n] = (1 - MathF.Cos(MathF.PI * n / FrameLength)) / 2;
        AudioTopHz = (_fixedPassband?.HighHz ?? Reach.WidestHz) + SkirtHz / 2;
    }

    public override double AudioTopHz { get; }

    public override AgcReference? AgcReference => base.AgcReference.GetValueOrDefault() with { CarrierLevel = _carrierLevel };

    protected override ChannelFilter Filter { get; }

    protected CarrierFinder Carrier { get; }

    public static ChannelSpec Channel(double sourceRateHz, TunerSettings settings) => Spec;

    /// <param name="frame">Filtered in place.</param>
    /// <param name="isSymmetric">Cuts both sidebands alike, without which the envelope is distorted.</param>
    protected void SelectStation(IqSpan frame, bool isSymmetric)
    {
        Carrier.Update();

        // A line at the band's centre that has no partner across the carrier is neither the carrier nor a sideband.
        _hasSpike = _spike is not null && Carrier.OverItsMirror(-_spike.OffsetHz) > (_hasSpike ? 2 : 8);
        Select(frame, _fixedPassband ?? ChoosePassband(Carrier.RoughHz, isSymmetric), _hasSpike ? _spike : null);
    }

    /// <summary>In a detector's output the carrier is DC.</summary>
    protected void RemoveCarrier(Span<float> detected)
    {
        // A Hann window over two frames keeps the bass out of the level; the plain sum shows a sudden carrier sooner.
        float sum = VectorMath.Sum(detected), risingSum = VectorMath.Dot(detected, _risingWindow);
        (_carrierLevel, _lastRisingSum) = (Math.Max(_lastRisingSum + sum - risingSum, sum / 2) / FrameLength, risingSum);
        _dcBlocker.Process(detected);
    }

    private Passband ChoosePassband(double centerHz, bool isSymmetric)
    {
        Passband passband = _passband.Choose(centerHz, LevelOverNoiseDb(Mode.Am.DefaultBandwidthHz));
        double reachHz = Math.Max(Reach.CoreHz, Math.Min(centerHz - passband.LowHz, passband.HighHz - centerHz));
        return isSymmetric ? new(centerHz - reachHz, centerHz + reachHz) : passband;
    }
}
