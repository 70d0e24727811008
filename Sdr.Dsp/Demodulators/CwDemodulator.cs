using Sdr.Dsp.Filters;
using Sdr.Dsp.Levels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Demodulators;

/// <summary>Morse: narrow filter → beat oscillator → real part → AGC.</summary>
internal sealed class CwDemodulator : NarrowDemodulator
{
    private const double RateHz = 8000;

    private static readonly ChannelSpec Channel = new(3000, RateHz);

    private readonly Passband _passband;
    private readonly ChannelFilter _filter;
    private readonly Oscillator _beat;
    private readonly Agc _agc;

    // The notch is left out, because it would take the signal for a whistle.
    public CwDemodulator(TunerSettings settings, Passband source) : base(settings with { AutoNotch = false }, Channel, source, 128)
    {
        // Gentle skirts do not ring. The lower one ends before zero beat, so no signal is heard on both sides.
        double widthHz = settings.BandwidthHz ?? settings.Mode.DefaultBandwidthHz;
        double skirtHz = Math.Min(Math.Min(widthHz, settings.CwPitchHz), 300);
        _passband = new(Math.Max(-widthHz / 2, skirtHz / 2 - settings.CwPitchHz), widthHz / 2);
        _filter = new(FrameLength, RateHz, skirtHz);
        _beat = new(settings.CwPitchHz, RateHz);
        _agc = new(settings.Agc, FrameLength, RateHz);
        AudioTopHz = settings.CwPitchHz + (widthHz + skirtHz) / 2;
    }

    public override double AudioTopHz { get; }

    public static ChannelSpec ChannelFor(TunerSettings _) => Channel;

    protected override void Demodulate(IqSpan frame, Span<float> audio)
    {
        _filter.Process(frame, _passband);
        Measure(frame, _passband);
        _beat.Mix(frame);
        frame.I.CopyTo(audio);
        Cleaner?.Process(audio);
        _agc.Process(audio, NoiseLevel);
    }
}
