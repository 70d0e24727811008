using System.Numerics;
using Sdr.Dsp.Demodulators;
using Sdr.Dsp.Mixing;
using Sdr.Dsp.Rates;
using Sdr.Dsp.Rds;

namespace Sdr.Dsp.Tuning;

/// <summary>One station's path: down-converter → frames → demodulator → resampler.</summary>
internal sealed class Chain
{
    /// <summary>Frames are the next power of two above this, so 5 to 10 ms.</summary>
    public const double LeastFrameSeconds = 0.005;

    private readonly DownConverter _downConverter;
    private readonly Framer _framer;
    private readonly IDemodulator _demodulator;
    private readonly Resampler _leftResampler;
    private readonly Resampler? _rightResampler;
    private readonly FloatBuffer _left = new(), _right = new(), _leftAudio = new(), _rightAudio = new();

    public Chain(double sampleRateHz, TunerSettings settings, double audioRateHz, Action<RdsGroup, RdsStation?> onRdsGroup)
    {
        _downConverter = new(sampleRateHz, settings.OffsetHz, settings.Mode.Channel(sampleRateHz, settings));
        _framer = new((int)BitOperations.RoundUpToPowerOf2((uint)(LeastFrameSeconds * _downConverter.OutputRateHz)));
        _demodulator = settings.Mode.CreateDemodulator(new(_downConverter.OutputRateHz, settings, onRdsGroup));
        _leftResampler = new(_demodulator.AudioRateHz, audioRateHz, _demodulator.AudioTopHz);
        if (settings.Mode.AudioChannels == 2)
            _rightResampler = new(_demodulator.AudioRateHz, audioRateHz, _demodulator.AudioTopHz);
    }

    public TunerStatus Status => _demodulator.Status;

    /// <summary>Moves a little way, with the phase continuous and nothing reset.</summary>
    public void Nudge(double offsetHz) => _downConverter.OffsetHz = offsetHz;

    public void Process(IqSpan samples, AudioQueue audio)
    {
        _framer.Advance(_downConverter.Process(samples, _framer.Reserve(_downConverter.MaxOutput(samples.Length))));
        while (_framer.TryTake(out IqSpan frame))
        {
            int most = _demodulator.MaxOutput(frame.Length);
            Span<float> left = _left.First(most), right = _right.First(most);
            int count = _demodulator.Process(frame, left, right);
            left = Resample(_leftResampler, left[..count], _leftAudio);
            audio.Add(left, _rightResampler is null ? left : Resample(_rightResampler, right[..count], _rightAudio));
        }
    }

    public void Flush() => _demodulator.Flush();

    private static Span<float> Resample(Resampler resampler, ReadOnlySpan<float> input, FloatBuffer buffer)
    {
        Span<float> output = buffer.First(resampler.MaxOutput(input.Length));
        return output[..resampler.Process(input, output)];
    }
}
