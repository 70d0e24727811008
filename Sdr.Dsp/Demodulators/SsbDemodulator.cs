using Sdr.Dsp.Filters;
using Sdr.Dsp.Levels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Demodulators;

/// <summary>Single sideband: one-sided filter → real part → AGC.</summary>
internal sealed class SsbDemodulator : NarrowDemodulator
{
    private const double RateHz = 16_000;

    /// <summary>The audio is flat from 300 Hz.</summary>
    private const double LowEdgeHz = 200, SkirtHz = 200;

    private static readonly ChannelSpec Channel = new(6400, RateHz);

    private readonly Passband _passband;
    private readonly ChannelFilter _filter;
    private readonly Agc _agc;

    public SsbDemodulator(TunerSettings settings, Passband source) : base(settings, Channel, source, 256)
    {
        _passband = PassbandFor(settings);
        _filter = new(FrameLength, RateHz, SkirtHz);
        _agc = new(settings.Agc, FrameLength, RateHz);
    }

    public override double AudioTopHz => LowEdgeHz + _passband.WidthHz + SkirtHz / 2;

    public static ChannelSpec ChannelFor(TunerSettings _) => Channel;

    public static Passband PassbandFor(TunerSettings settings)
    {
        double highEdgeHz = LowEdgeHz + (settings.BandwidthHz ?? settings.Mode.DefaultBandwidthHz);
        return settings.Mode == Mode.Lsb ? new(-highEdgeHz, -LowEdgeHz) : new(LowEdgeHz, highEdgeHz);
    }

    protected override void Demodulate(IqSpan frame, Span<float> audio)
    {
        _filter.Process(frame, _passband);
        Measure(frame, _passband);
        frame.I.CopyTo(audio);
        Cleaner?.Process(audio);
        _agc.Process(audio, NoiseLevel);
    }
}
