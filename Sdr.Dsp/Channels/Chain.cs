using System.Numerics;
using Sdr.Dsp.Correction;
using Sdr.Dsp.Demodulators;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Levels;
using Sdr.Dsp.Mixing;
using Sdr.Dsp.Rates;
using Sdr.Dsp.Rds;

namespace Sdr.Dsp.Channels;

/// <summary>One station's path: blanker → down-converter → frames → demodulator → audio path, gated by the squelch.</summary>
internal sealed class Chain
{
    /// <summary>The most by which the audio can trail the samples: Morse's narrowest filter, with every stage on.</summary>
    public const double LongestLagSeconds = 0.25;

    /// <summary>Unless a demodulator has its own length, frames are the next power of two above this, so 5 to 10 ms.</summary>
    private const double LeastFrameSeconds = 0.005;

    // A step this small, as a share of the channel's width, is fine tuning: the station is still the same one.
    private const double NudgeShare = 0.1;

    private readonly double _sampleRateHz, _firstOffsetHz;
    private readonly DownConverter _downConverter;
    private readonly int _frameLength;
    private readonly Framer _framer;
    private readonly SpikeCanceller? _spike;
    private readonly IDemodulator _demodulator;
    private readonly Squelch _squelch = new();
    private readonly AudioPath _leftPath;
    private readonly AudioPath? _rightPath;
    private readonly FloatBuffer _left = new(), _right = new();
    private NoiseBlanker? _blanker;
    private TunerSettings _settings;
    private TunerStatus? _finalStatus;

    public Chain(double sampleRateHz, TunerSettings settings, double audioRateHz, Action<RdsGroup, RdsStation?> onRdsGroup)
    {
        (_sampleRateHz, _firstOffsetHz, _settings) = (sampleRateHz, settings.OffsetHz, settings);
        ChannelSpec channel = settings.Mode.Channel(sampleRateHz, settings);
        _downConverter = new(sampleRateHz, settings.OffsetHz, channel);
        _spike = SpikeCanceller.For(settings.OffsetHz, channel.HalfWidthHz, _downConverter.OutputRateHz,
            settings.Mode.HasConstantEnvelope);
        var source = new Passband(-sampleRateHz / 2 - settings.OffsetHz, sampleRateHz / 2 - settings.OffsetHz);
        var setup = new DemodulatorSetup(_downConverter.OutputRateHz, settings, onRdsGroup) { Source = source, Spike = _spike };
        _demodulator = settings.Mode.CreateDemodulator(setup);
        _frameLength = _demodulator.FrameLength
            ?? (int)BitOperations.RoundUpToPowerOf2((uint)(LeastFrameSeconds * _downConverter.OutputRateHz));
        _framer = new(_frameLength);
        _leftPath = new(_demodulator, settings, audioRateHz);
        if (settings.Mode.AudioChannels == 2)
            _rightPath = new(_demodulator, settings, audioRateHz);
    }

    public TunerStatus Status => _finalStatus ?? _demodulator.Status with { IsSquelched = _squelch.IsShut(_settings) };

    /// <summary>Takes on new settings with nothing reset, unless they need another chain.</summary>
    public bool TryApply(TunerSettings settings)
    {
        TunerSettings reachable = _settings with
        {
            OffsetHz = settings.OffsetHz,
            Squelch = settings.Squelch,
            CtcssHz = settings.CtcssHz,
            Agc = settings.Agc,
            NoiseBlanker = settings.NoiseBlanker,
            AutoNotch = settings.AutoNotch,
            NoiseReduction = settings.NoiseReduction,
        };
        if (settings != reachable || Math.Abs(settings.OffsetHz - _firstOffsetHz) > NudgeShare * settings.Mode.DefaultBandwidthHz)
            return false;
        if (settings.OffsetHz != _settings.OffsetHz)
        {
            _downConverter.OffsetHz = settings.OffsetHz;
            _spike?.OffsetHz = settings.OffsetHz;
        }
        _settings = settings;
        return true;
    }

    public void Process(IqSpan samples, AudioQueue audio)
    {
        _finalStatus = null;
        if (_settings.NoiseBlanker)
            samples = (_blanker ??= new(_sampleRateHz)).Process(samples);
        else
            _blanker = null;
        _framer.Advance(_downConverter.Process(samples, _framer.Reserve(_downConverter.MaxOutput(samples.Length))));
        Demodulate(audio);
    }

    /// <summary>
    /// Pushes out the audio that the stages still hold, with silence, until <paramref name="count"/> samples are queued.
    /// </summary>
    public void Drain(AudioQueue audio, int count)
    {
        _finalStatus = _leftPath.LooksAhead ? Status : null;
        while (_leftPath.LooksAhead && audio.Count < count)
        {
            IqSpan silence = _framer.Reserve(_frameLength);
            silence.I.Clear();
            silence.Q.Clear();
            _framer.Advance(_frameLength);
            Demodulate(audio);
        }
    }

    public void Flush() => _demodulator.Flush();

    private void Demodulate(AudioQueue audio)
    {
        while (_framer.TryTake(out IqSpan frame))
        {
            int most = _demodulator.MaxOutput(frame.Length);
            Span<float> left = _left.First(most), right = _right.First(most);
            int count = _demodulator.Process(frame, left, right);
            Ramp squelch = _squelch.Update(_settings, _demodulator.Status, frame.Length / _downConverter.OutputRateHz);
            left = _leftPath.Process(left[..count], _settings, squelch);
            audio.Add(left, _rightPath is null ? left : _rightPath.Process(right[..count], _settings, squelch));
        }
    }
}
