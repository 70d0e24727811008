using Sdr.Dsp;
using Sdr.Dsp.Rates;

namespace Sdr.Hardware.Audio;

/// <summary>Does to the sound what <see cref="JitterBuffer"/> decides: pad or skip, with fades, and then resample.</summary>
internal sealed class SoundFeed(bool expectsBursts = false)
{
    private const double PassHz = 18_000;
    private const int FadeFrames = ISpeaker.RateHz / 500;

    private readonly JitterBuffer _jitter = new(expectsBursts);
    private readonly Resampler[] _resamplers =
        [new(ISpeaker.RateHz, ISpeaker.RateHz, PassHz), new(ISpeaker.RateHz, ISpeaker.RateHz, PassHz)];

    private readonly FloatBuffer _channel = new();
    private readonly FloatBuffer _resampled = new();
    private readonly FloatBuffer _output = new();

    /// <summary>From 0, silent, to <see cref="FadeFrames"/>, full.</summary>
    private int _level;

    public long Underruns => _jitter.Underruns;

    public void Restart() => _jitter.Restart();

    public void Play(ReadOnlySpan<float> stereo, ISoundDevice device)
    {
        (int silenceFrames, int skipFrames) = _jitter.Admit(device.QueuedFrames, stereo.Length / 2);
        if (silenceFrames > 0)
        {
            Span<float> silence = _output.First(2 * silenceFrames);
            silence.Clear();
            device.Write(silence);
            _level = 0;
            foreach (Resampler resampler in _resamplers)
                resampler.Reset();
        }
        if (skipFrames > 0)
            Write(stereo[..(2 * Math.Min(skipFrames, _level))], fadeStep: -1, device);
        Write(stereo[(2 * skipFrames)..], fadeStep: 1, device);
    }

    private void Write(ReadOnlySpan<float> stereo, int fadeStep, ISoundDevice device)
    {
        int frames = stereo.Length / 2, written = 0;
        if (frames == 0)
            return;
        Span<float> channel = _channel.First(frames);
        Span<float> resampled = _resampled.First(_resamplers[0].MaxOutput(frames));
        Span<float> output = _output.First(2 * resampled.Length);
        for (int side = 0; side < 2; side++)
        {
            for (int k = 0; k < frames; k++)
                channel[k] = stereo[2 * k + side];
            for (int k = 0, level = _level + fadeStep; k < frames && level < FadeFrames; k++, level += fadeStep)
                channel[k] *= (float)level / FadeFrames;
            _resamplers[side].Steer(_jitter.Ratio);
            written = _resamplers[side].Process(channel, resampled);
            for (int k = 0; k < written; k++)
                output[2 * k + side] = resampled[k];
        }
        _level = Math.Clamp(_level + fadeStep * frames, 0, FadeFrames);
        device.Write(output[..(2 * written)]);
    }
}
