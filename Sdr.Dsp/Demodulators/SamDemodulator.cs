using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators;

/// <summary>Synchronous AM: adaptive filter → carrier loop → choice of sideband → real part → DC removal → AGC.</summary>
internal sealed class SamDemodulator : CarrierDemodulator
{
    private readonly CarrierLoop _loop = new(RateHz);
    private readonly Sideband _sideband;
    private readonly ChannelFilter? _sidebandFilter;

    public SamDemodulator(TunerSettings settings, Passband source) : base(settings, source)
    {
        _sideband = settings.Sideband;
        _sidebandFilter = _sideband == Sideband.Both ? null : new(FrameLength, RateHz, 250);
    }

    protected override void Demodulate(IqSpan frame, Span<float> audio)
    {
        Select(frame, isSymmetric: false);
        _loop.Process(frame, Carrier.FrequencyHz);
        if (_sidebandFilter is not null)
            KeepOneSideband(frame, _sidebandFilter);
        frame.I.CopyTo(audio);
        Level(audio);
    }

    /// <summary>The edge lies on the carrier, so what the skirt takes from one sideband's bass it gives from the other's.</summary>
    private void KeepOneSideband(IqSpan frame, ChannelFilter filter)
    {
        bool isUpper = _sideband == Sideband.Upper;
        filter.Process(frame, isUpper ? new(0, AudioTopHz) : new(-AudioTopHz, 0));
        VectorMath.Scale(frame.I, 2);
        Passband both = Status.Passband;
        Status = Status with { Passband = isUpper ? both with { LowHz = Carrier.RoughHz } : both with { HighHz = Carrier.RoughHz } };
    }
}
