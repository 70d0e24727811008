using Sdr.Dsp.Demodulators.Narrow;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Demodulators;

/// <summary>
/// Single sideband: one-sided filter → real part. A DC spike is left in, since it cannot be told from a wanted tone.
/// </summary>
internal sealed class SsbDemodulator : NarrowDemodulator
{
    /// <summary>The audio is flat from 300 Hz.</summary>
    private const double NearEdgeHz = 200, SkirtHz = 200;

    private static readonly ChannelSpec Spec = new(6400, 16_000);

    private readonly Passband _passband;

    public SsbDemodulator(DemodulatorSetup setup) : base(setup, Spec)
    {
        _passband = setup.Settings.Mode.UsualPassband(setup.Settings.BandwidthHz);
        Filter = new(FrameLength, SampleRateHz, SkirtHz);
    }

    public override double AudioTopHz => NearEdgeHz + _passband.WidthHz + SkirtHz / 2;

    protected override ChannelFilter Filter { get; }

    public static ChannelSpec Channel(double sourceRateHz, TunerSettings settings) => Spec;

    public static Passband Upper(double widthHz) => new(NearEdgeHz, NearEdgeHz + widthHz);

    public static Passband Lower(double widthHz) => new(-NearEdgeHz - widthHz, -NearEdgeHz);

    protected override void Demodulate(IqSpan frame, Span<float> audio)
    {
        Select(frame, _passband);
        frame.I.CopyTo(audio);
    }
}
