using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Levels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Demodulators;

/// <summary>What the two kinds of AM share: a filter that follows the carrier before the detector, and the audio stages after it.</summary>
internal abstract class CarrierDemodulator : NarrowDemodulator
{
    protected const double RateHz = 24_000;

    private const double SkirtHz = 800;

    private static readonly ChannelSpec Channel = new(10_500, RateHz);

    private static readonly ReachRule Reach = new(
        NarrowestHz: 3400, NoisySnrDb: 25, WidestHz: 7500, CleanSnrDb: 60, CoreHz: 2500, MirroredHz: 7900, LimitHz: 10_000);

    private readonly Passband? _fixedPassband;
    private readonly AdaptivePassband _passband;
    private readonly ChannelFilter _filter;
    private readonly DcBlocker _carrierRemover = new(25, RateHz);
    private readonly Agc _agc;

    protected CarrierDemodulator(TunerSettings settings, Passband source) : base(settings, Channel, source, 512)
    {
        _fixedPassband = settings.BandwidthHz is { } widthHz ? Passband.Centered(widthHz) : null;
        _passband = new(Spectrum, Reach);
        _filter = new(FrameLength, RateHz, SkirtHz, looksAhead: _fixedPassband is null);
        _agc = new(settings.Agc, FrameLength, RateHz);
        Carrier = new(Spectrum);
        AudioTopHz = (_fixedPassband?.HighHz ?? Reach.WidestHz) + SkirtHz / 2;
    }

    public override double AudioTopHz { get; }

    protected CarrierFinder Carrier { get; }

    public static ChannelSpec ChannelFor(TunerSettings _) => Channel;

    /// <summary>Filters a frame. An envelope is true only when both sidebands are cut alike, which <paramref name="isSymmetric"/> asks for.</summary>
    protected void Select(IqSpan frame, bool isSymmetric)
    {
        Carrier.Update();
        double centerHz = Carrier.RoughHz;
        Passband passband = _fixedPassband ?? _passband.Choose(centerHz, Status.LevelDbfs - Decibels(Spectrum.NoisePowerIn(Passband.Centered(9000))));
        if (isSymmetric && _fixedPassband is null)
        {
            double reachHz = Math.Max(Reach.CoreHz, Math.Min(centerHz - passband.LowHz, passband.HighHz - centerHz));
            passband = new(centerHz - reachHz, centerHz + reachHz);
        }
        _filter.Process(frame, passband);
        Measure(frame, passband);
    }

    /// <summary>Turns the detector's output, in which the carrier is DC, into levelled audio.</summary>
    protected void Level(Span<float> detected)
    {
        float carrierLevel = VectorMath.Sum(detected) / detected.Length;
        _carrierRemover.Process(detected);
        Cleaner?.Process(detected);
        _agc.Process(detected, NoiseLevel, carrierLevel);
    }
}
