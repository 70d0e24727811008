using Sdr.Dsp.Demodulators.Narrow;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators;

/// <summary>Synchronous AM: adaptive filter → carrier PLL → sideband filter → real part → carrier removal.</summary>
internal sealed class SamDemodulator(DemodulatorSetup setup) : CarrierDemodulator(setup)
{
    private const double SidebandSkirtHz = 250;

    private readonly CarrierPll _pll = new(setup.SampleRateHz);
    private readonly Sideband _sideband = setup.Settings.Sideband;

    public override int StatusLeadSamples =>
        base.StatusLeadSamples + (_sideband == Sideband.Both ? 0 : SidebandFilter.DelaySamples);

    private ChannelFilter SidebandFilter => field ??= new(FrameLength, SampleRateHz, SidebandSkirtHz);

    protected override void Demodulate(IqSpan frame, Span<float> audio)
    {
        SelectStation(frame, isSymmetric: false);
        _pll.Process(frame, Carrier.FrequencyHz, isAcquiring: FramesWithoutSignal > 0);
        if (_sideband != Sideband.Both)
            KeepOneSideband(frame, _sideband == Sideband.Upper);
        frame.I.CopyTo(audio);
        RemoveCarrier(audio);
    }

    /// <summary>The edge lies on the carrier, as a vestigial-sideband filter's does, so the bass stays flat.</summary>
    private void KeepOneSideband(IqSpan frame, bool isUpper)
    {
        SidebandFilter.Process(frame, isUpper ? new(0, AudioTopHz) : new(-AudioTopHz, 0));
        VectorMath.Scale(frame.I, 2);
        Passband both = Status.Passband;
        Passband heard = isUpper ? both with { LowHz = Carrier.RoughHz } : both with { HighHz = Carrier.RoughHz };
        Status = Status with { Passband = heard };
    }
}
