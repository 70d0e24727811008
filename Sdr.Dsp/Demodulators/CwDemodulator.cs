using Sdr.Dsp.Demodulators.Narrow;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Demodulators;

/// <summary>Morse: narrow filter → beat oscillator → real part.</summary>
internal sealed class CwDemodulator : NarrowDemodulator
{
    private const double WidestSkirtHz = 300;

    private static readonly ChannelSpec Spec = new(3000, 8000);

    private readonly Passband _passband;
    private readonly Oscillator _beat;

    public CwDemodulator(DemodulatorSetup setup) : base(setup, Spec)
    {
        // Gentle skirts do not ring. The lower one ends before zero beat, so no signal is heard on both sides of it.
        double widthHz = setup.Settings.BandwidthHz ?? Mode.Cw.DefaultBandwidthHz, pitchHz = setup.Settings.CwPitchHz;
        double skirtHz = Math.Min(Math.Min(widthHz, pitchHz), WidestSkirtHz);
        _passband = new(Math.Max(-widthHz / 2, skirtHz / 2 - pitchHz), widthHz / 2);
        _beat = new(pitchHz, SampleRateHz);
        Filter = new(FrameLength, SampleRateHz, skirtHz);
        AudioTopHz = pitchHz + (widthHz + skirtHz) / 2;
    }

    public override double AudioTopHz { get; }

    protected override ChannelFilter Filter { get; }

    public static ChannelSpec Channel(double sourceRateHz, TunerSettings settings) => Spec;

    protected override void Demodulate(IqSpan frame, Span<float> audio)
    {
        Select(frame, _passband);
        _beat.Mix(frame);
        frame.I.CopyTo(audio);
    }
}
