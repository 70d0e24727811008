using Sdr.Dsp.Correction;
using Sdr.Dsp.Demodulators.BroadcastFm;
using Sdr.Dsp.Mixing;
using Sdr.Dsp.Rds;

namespace Sdr.Dsp.Demodulators;

/// <summary>Broadcast FM: adaptive IF filter → equaliser → multiplex detector → stereo decoder, and RDS beside it.</summary>
internal sealed class BroadcastFmDemodulator : IDemodulator
{
    /// <summary>A stereo station's sidebands matter out to here, if it is to be clean to 100 dB.</summary>
    public const double HalfWidthHz = 200_000;

    private const double MeterSeconds = 0.05;
    private const double SnrBandwidthHz = 200_000;

    private readonly double _sampleRateHz;
    private readonly IfFilter _ifFilter;
    private readonly SpikeCanceller? _spike;
    private readonly Equalizer _equalizer;
    private readonly MultiplexDetector _detector;
    private readonly StereoDecoder _stereo;
    private readonly RdsDecoder? _rds;
    private Envelope _envelope;
    private double _seconds;

    public BroadcastFmDemodulator(DemodulatorSetup setup)
    {
        TunerSettings settings = setup.Settings;
        _sampleRateHz = setup.SampleRateHz;
        _ifFilter = new(_sampleRateHz, settings.BandwidthHz);
        _spike = setup.Spike;
        _equalizer = new(_sampleRateHz);
        _detector = new(_sampleRateHz);
        _stereo = new(_detector.RateHz, settings.DeemphasisMicroseconds * 1e-6, settings.Mono);
        if (settings.DecodeRds)
        {
            _rds = new(_detector.RateHz);
            _rds.GroupReceived += setup.OnRdsGroup;
        }
    }

    public double AudioRateHz => _stereo.AudioRateHz;

    public double AudioTopHz => AudioFilter.TopHz;

    public TunerStatus Status => new()
    {
        LevelDbfs = 10 * Math.Log10(_envelope.Power + 1e-20),
        SnrDb = _seconds < MeterSeconds ? null : 10 * Math.Log10(CarrierToNoise),
        Passband = _ifFilter.Passband,
        MultipathDb = _equalizer.EchoDb,
        HasPilot = _stereo.HasPilot,
        StereoBlend = _stereo.Blend,
        Rds = _rds?.Station,
    };

    private double CarrierToNoise => Envelope.CarrierToNoiseAt(_envelope.Ripple) * _ifFilter.NoiseBandwidthHz / SnrBandwidthHz;

    /// <summary>A source too narrow for the whole channel is taken at its own rate.</summary>
    public static ChannelSpec Channel(double sourceRateHz, TunerSettings settings) =>
        new(HalfWidthHz, Math.Clamp(sourceRateHz, 200_000, 450_000), AllowsHigherRate: true);

    public int MaxOutput(int inputCount) => inputCount / 4 + 1;

    public int Process(IqSpan channel, Span<float> left, Span<float> right)
    {
        _ifFilter.Process(channel, _detector.MistuningHz, _equalizer.RemovedRipple);
        _spike?.Process(channel);
        Envelope envelope = _equalizer.Process(channel, _ifFilter.CommonRipple);
        Meter(envelope, channel.Length / _sampleRateHz);
        Span<float> multiplex = _detector.Process(channel, envelope);
        _rds?.Process(multiplex);
        return _stereo.Process(multiplex, _ifFilter.ForcedHalfWidthHz, left, right);
    }

    public void Flush() => _rds?.Flush();

    private void Meter(Envelope latest, double seconds)
    {
        // The first frame shows the filters filling, so the second replaces it.
        _envelope = _envelope.Towards(latest, _seconds <= seconds ? 1 : seconds / Math.Min(_seconds, MeterSeconds));
        _seconds += seconds;
    }
}
