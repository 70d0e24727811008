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
        _passband = setup.Settings.NominalPassband;
        Filter = new(FrameLength, SampleRateHz, SkirtHz);
    }

    public override double AudioTopHz => Math.Max(-_passband.LowHz, _passband.HighHz) + SkirtHz / 2;

    protected override ChannelFilter Filter { get; }

    public static ChannelSpec ChannelSpecFor(double sourceRateHz, TunerSettings settings) => Spec;

    public static Passband Upper(double widthHz) => new(NearEdgeHz, NearEdgeHz + widthHz);

    public static Passband Lower(double widthHz) => new(-NearEdgeHz - widthHz, -NearEdgeHz);

    /// <summary>The near skirt stops at the carrier, so that the other sideband stays out.</summary>
    public static (double, double) UpperShiftLimitsHz(double widthHz) =>
        (SkirtHz / 2 - NearEdgeHz, Mode.Usb.MaxBandwidthHz - widthHz);

    public static (double, double) LowerShiftLimitsHz(double widthHz) =>
        (widthHz - Mode.Lsb.MaxBandwidthHz, NearEdgeHz - SkirtHz / 2);

    protected override void Demodulate(IqSpan frame, Span<float> audio)
    {
        Select(frame, _passband);
        frame.I.CopyTo(audio);
    }
}
