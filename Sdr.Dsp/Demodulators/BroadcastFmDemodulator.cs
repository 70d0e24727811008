using Sdr.Dsp.Demodulators.BroadcastFm;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Mixing;
using Sdr.Dsp.Rates;

namespace Sdr.Dsp.Demodulators;

/// <summary>Broadcast FM: discriminator → droop correction → decimator → stereo decoder.</summary>
internal sealed class BroadcastFmDemodulator : IDemodulator
{
    private const double DeviationHz = 75_000;
    private const double MultiplexTopHz = 60_000;
    private const double LeastMultiplexRateHz = 140_000;

    private readonly FmDiscriminator _discriminator;
    private readonly FirFilter _droopCorrection;
    private readonly Decimator _decimator;
    private readonly StereoDecoder _stereo;
    private double _power;

    public BroadcastFmDemodulator(DemodulatorSetup setup)
    {
        double rateHz = setup.SampleRateHz;
        var plan = new RatePlan(rateHz, LeastMultiplexRateHz, MultiplexTopHz);
        _discriminator = new(DeviationHz, rateHz);
        _droopCorrection = new(PassbandFit.Curve(MultiplexTopHz, 100, rateHz, hz => 1 / _discriminator.GainAt(hz)));
        _decimator = new(plan);
        _stereo = new(plan.RateHz, setup.Settings.DeemphasisMicroseconds * 1e-6, setup.Settings.Mono);
    }

    public double AudioRateHz => _stereo.AudioRateHz;

    public double AudioTopHz => AudioFilter.TopHz;

    public TunerStatus Status => new()
    {
        LevelDbfs = 10 * Math.Log10(_power + 1e-20),
        Passband = Passband.Centered(400_000),
        HasPilot = _stereo.HasPilot,
        StereoBlend = _stereo.Blend,
    };

    /// <summary>A stereo station's sidebands matter out to 200 kHz. A narrower source is taken as it comes.</summary>
    public static ChannelSpec Channel(double sourceRateHz, TunerSettings settings) =>
        new(200_000, Math.Clamp(sourceRateHz, 200_000, 450_000), AllowsHigherRate: true);

    public int MaxOutput(int inputCount) => inputCount / 4 + 1;

    public int Process(IqSpan channel, Span<float> left, Span<float> right)
    {
        _power = VectorMath.MeanPower(channel);
        Span<float> multiplex = channel.I;
        _discriminator.Process(channel, multiplex);
        _droopCorrection.Process(multiplex, multiplex);
        multiplex = multiplex[.._decimator.Process(multiplex)];
        return _stereo.Process(multiplex, left, right);
    }
}
