using Sdr.Dsp;
using Sdr.Hardware.Audio;

namespace Sdr.Receiver.Outputs;

/// <summary>
/// Sets the volume and keeps every start and stop free of clicks. The last 5 ms of sound are held back,
/// so that they can still be faded out when a break comes without warning.
/// </summary>
internal sealed class SpeakerSink(ISpeaker speaker) : ISink
{
    private const int HeldFrames = ISpeaker.RateHz / 200;

    /// <summary>The gain approaches its target with a time constant of 5 ms.</summary>
    private const float Glide = 1f / HeldFrames;

    private const int PieceFrames = 2048;

    private readonly float[] _stereo = new float[2 * (HeldFrames + PieceFrames)];
    private readonly FloatBuffer _converted = new();
    private readonly SpeakerRate _rate = new();
    private volatile float _targetGain = 1;
    private float _gain;
    private double _owedFrames;

    /// <summary>It may be set on any thread.</summary>
    public float Gain { get => _targetGain; set => _targetGain = value; }

    public void Write(AudioBlock block)
    {
        ReadOnlySpan<float> stereo = _rate.Convert(block).As(2, _converted);
        float gain = _targetGain;
        while (!stereo.IsEmpty)
        {
            int count = Math.Min(2 * PieceFrames, stereo.Length);
            Span<float> piece = _stereo.AsSpan(2 * HeldFrames, count);
            for (int k = 0; k < count; k += 2)
            {
                _gain = Math.Abs(gain - _gain) < 1e-4f * Math.Max(gain, 0.01f) ? gain : _gain + Glide * (gain - _gain);
                piece[k] = Math.Clamp(_gain * stereo[k], -1, 1);
                piece[k + 1] = Math.Clamp(_gain * stereo[k + 1], -1, 1);
            }
            Send(count / 2);
            stereo = stereo[count..];
        }
    }

    /// <summary>Fades out, and keeps the speaker's queue at its depth. What comes next fades in.</summary>
    public void PlaySilence(double seconds)
    {
        for (int k = 0; k < 2 * HeldFrames; k++)
            _stereo[k] *= 0.5f + 0.5f * MathF.Cos(MathF.PI * (k / 2 + 1) / HeldFrames);
        _gain = 0;
        for (_owedFrames += seconds * ISpeaker.RateHz; _owedFrames >= 1;)
        {
            int frames = (int)Math.Min(PieceFrames, _owedFrames);
            _stereo.AsSpan(2 * HeldFrames, 2 * frames).Clear();
            Send(frames);
            _owedFrames -= frames;
        }
    }

    /// <summary>The next audio does not follow on from the last, so that is faded out.</summary>
    public void Break() => PlaySilence((double)HeldFrames / ISpeaker.RateHz);

    public void Dispose()
    {
    }

    private void Send(int frames)
    {
        speaker.Play(_stereo.AsSpan(0, 2 * frames));
        _stereo.AsSpan(2 * frames, 2 * HeldFrames).CopyTo(_stereo);
    }
}
