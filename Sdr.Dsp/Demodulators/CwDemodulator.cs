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
        (double lowHz, double highHz) = setup.Settings.NominalPassband;
        _passband = new(Math.Max(lowHz, skirtHz / 2 - pitchHz), highHz);
        _beat = new(pitchHz, SampleRateHz);
        Filter = new(FrameLength, SampleRateHz, skirtHz);
        AudioTopHz = pitchHz + highHz + skirtHz / 2;
    }

    public override double AudioTopHz { get; }

    protected override ChannelFilter Filter { get; }

    public static ChannelSpec ChannelSpecFor(double sourceRateHz, TunerSettings settings) => Spec;

    /// <summary>The tuned frequency stays inside the filter.</summary>
    public static (double, double) ShiftLimitsHz(double widthHz) => (-widthHz / 2, widthHz / 2);

    protected override void Demodulate(IqSpan frame, Span<float> audio)
    {
        Select(frame, _passband);
        _beat.Mix(frame);
        frame.I.CopyTo(audio);
    }
}
