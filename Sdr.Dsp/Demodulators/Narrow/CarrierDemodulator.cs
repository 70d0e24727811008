using Sdr.Dsp.Correction;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Levels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Demodulators.Narrow;

/// <summary>
/// What the two kinds of AM share: a passband that follows the carrier, and the carrier's removal after the detector.
/// </summary>
internal abstract class CarrierDemodulator : NarrowDemodulator
{
    private const double SkirtHz = 800;

    /// <summary>The AGC's threshold as a multiple of the noise amplitude. It keeps an idle channel under -20 dBFS.</summary>
    private const float ThresholdOverNoise = 4;

    /// <summary>A line nearer than this to the tuned frequency may be a mistuned carrier, even if it is the DC spike.</summary>
    private const double NearSpikeHz = 3000;

    private static readonly ChannelSpec Spec = new(10_500, 24_000, AllowsHigherRate: true);
    private static readonly ChannelSpec OffsetCarrierSpec = new(12_500, 30_000, AllowsHigherRate: true);

    private static readonly PassbandRule Reach = new(
        NarrowestHz: 3400, NoisySnrDb: 25, WidestHz: 7500, CleanSnrDb: 60,
        CoreHz: 2500, OwnHz: 0, MirroredHz: 7900, LimitHz: 10_000);

    private readonly Passband? _fixedPassband;
    private readonly AdaptivePassband _passband;
    private readonly SpikeCanceller? _spike;
    private readonly CarrierRemover _remover;
    private bool _hasSpike;

    protected CarrierDemodulator(DemodulatorSetup setup)
        : base(setup, ChannelSpecFor(setup.Source.WidthHz, setup.Settings), widestBinHz: 50)
    {
        _fixedPassband = setup.Settings.BandwidthHz is null ? null : setup.Settings.NominalPassband;
        _passband = new(Spectrum, Reach);
        _spike = setup.Spike;
        _remover = new(FrameLength, SampleRateHz);
        bool allowsOffsets = setup.Settings.AllowsOffsetCarriers;
        Filter = new(FrameLength, SampleRateHz, SkirtHz, looksAhead: _fixedPassband is null || allowsOffsets);
        Carrier = allowsOffsets ? new OffsetCarrierFinder(Spectrum, _fixedPassband) : new CarrierFinder(Spectrum);
        AudioTopHz = (_fixedPassband is var (lowHz, highHz) ? Math.Max(-lowHz, highHz) : Reach.WidestHz) + SkirtHz / 2;
    }

    public override double AudioTopHz { get; }

    public override int DelaySamples => Filter.DelaySamples + StatusLeadSamples;

    public override int StatusLeadSamples => _remover.DelaySamples;

    public override AgcReference? AgcReference =>
        new(ThresholdOverNoise * NoiseLevel, _remover.CarrierLevel, _remover.IsNewCarrier);

    protected override ChannelFilter Filter { get; }

    protected CarrierFinder Carrier { get; }

    public static ChannelSpec ChannelSpecFor(double sourceRateHz, TunerSettings settings) =>
        settings.AllowsOffsetCarriers ? OffsetCarrierSpec : Spec;

    /// <summary>The carrier stays clear of the skirts, and the far edge inside the channel.</summary>
    public static (double, double) ShiftLimitsHz(double widthHz)
    {
        double mostHz = Math.Min(widthHz / 2 - SkirtHz / 2, Reach.LimitHz - widthHz / 2);
        return (-mostHz, mostHz);
    }

    /// <param name="frame">Filtered in place.</param>
    /// <param name="isSymmetric">Cuts both sidebands alike, without which the envelope is distorted.</param>
    protected void SelectStation(IqSpan frame, bool isSymmetric)
    {
        Carrier.Update(Math.Abs(_spike?.OffsetHz ?? 0) > NearSpikeHz ? -_spike?.OffsetHz : null);

        // A line at the span's centre with no opposite sideband is the DC spike.
        _hasSpike = _spike is not null && Carrier.SidebandRatio(-_spike.OffsetHz) > (_hasSpike ? 2 : 8);
        Passband passband = (Carrier as OffsetCarrierFinder)?.ChoosePassband()
            ?? _fixedPassband ?? ChoosePassband(Carrier.RoughHz, isSymmetric);
        Select(frame, passband, _hasSpike ? _spike : null);
    }

    protected override void EndCall() => Spectrum.Restart();

    protected void RemoveCarrier(Span<float> detected) => _remover.Process(detected, NoiseLevel);

    private Passband ChoosePassband(double centerHz, bool isSymmetric)
    {
        Passband passband = _passband.Choose(centerHz, LevelOverNoiseDb(Mode.Am.DefaultBandwidthHz), IsEmpty);
        double reachHz = Math.Max(Reach.CoreHz, Math.Min(centerHz - passband.LowHz, passband.HighHz - centerHz));
        return isSymmetric ? new(centerHz - reachHz, centerHz + reachHz) : passband;
    }
}
