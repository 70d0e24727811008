using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Levels;

/// <summary>
/// Levels audio with gain = target / level, moving in decibels. The audio is delayed by a frame, so the gain is down before a
/// loud sound arrives. A level that lasts three frames hangs and then falls at the preset's pace, so a steady signal has a
/// steady gain and bass is not distorted; a shorter crash of static is let go at once.
/// </summary>
internal sealed class Agc(int frameLength, double sampleRateHz)
{
    private const float TargetLevel = 0.5f;

    /// <summary>The gain stops at 114 dB.</summary>
    private const float LowestLevel = 1e-6f;

    /// <summary>
    /// A short peak may pass the lasting level by this much, so that the peaks of a steady signal never stir the gain.
    /// </summary>
    private const float PeakAllowance = 1.4f;

    /// <summary>A level within 0.1 dB of the last one is the same level.</summary>
    private const float Slack = 1.012f;

    private const int RampSegments = 16;

    private const double SlowHangSeconds = 1, SlowDbPerSecond = 50;
    private const double FastHangSeconds = 0.15, FastDbPerSecond = 150;
    private const double PeakDbPerSecond = 300;

    private readonly double _frameSeconds = frameLength / sampleRateHz;
    private readonly float[] _lastingLevels = new float[(int)(SlowHangSeconds * sampleRateHz / frameLength)];
    private readonly DelayLine _delay = new(frameLength);
    private float _hungLevel = LowestLevel, _peakLevel = LowestLevel, _lastPeak, _lastLevel, _levelBeforeLast, _gain = 1;

    public int DelaySamples => _delay.Length;

    /// <summary>Levels one frame in place. The preset may change at any frame.</summary>
    public void Process(Span<float> audio, AgcPreset preset, AgcReference reference)
    {
        float peak = Math.Max(VectorMath.Peak(audio), reference.CarrierLevel);
        _delay.Process(audio);
        if (reference.IsNewCarrier)
        {
            Forget();
            _lastLevel = _levelBeforeLast = Math.Max(reference.CarrierLevel, reference.Threshold);
        }
        Hang(Math.Max(peak, reference.Threshold), preset == AgcPreset.Fast);

        peak = peak > PeakAllowance * _hungLevel ? peak : 0;
        _peakLevel = Math.Max(Math.Max(peak, _lastPeak), Math.Max(_peakLevel * Fall(PeakDbPerSecond), _hungLevel));
        _lastPeak = peak;
        GlideTo(preset == AgcPreset.Off ? 1 : TargetLevel / _peakLevel, audio);
    }

    /// <summary>Ends the hang at once.</summary>
    public void Forget()
    {
        Array.Clear(_lastingLevels);
        _hungLevel = _peakLevel = LowestLevel;
    }

    private float Fall(double dbPerSecond) => (float)Math.Pow(10, -dbPerSecond * _frameSeconds / 20);

    private void Hang(float level, bool isFast)
    {
        _lastingLevels.AsSpan(..^1).CopyTo(_lastingLevels.AsSpan(1));
        _lastingLevels[0] = Math.Min(level, Math.Min(_lastLevel, _levelBeforeLast));
        (_levelBeforeLast, _lastLevel) = (_lastLevel, level);
        int hangFrames = isFast ? (int)(FastHangSeconds / _frameSeconds) : _lastingLevels.Length;
        float highest = Math.Max(LowestLevel, VectorMath.Peak(_lastingLevels.AsSpan(0, hangFrames)));
        if (highest > _hungLevel || highest * Slack * Slack < _hungLevel)
            _hungLevel = Math.Max(highest * Slack, _hungLevel * Fall(isFast ? FastDbPerSecond : SlowDbPerSecond));
    }

    private void GlideTo(float gain, Span<float> audio)
    {
        if (gain == _gain)
        {
            VectorMath.Scale(audio, gain);
            return;
        }
        float step = MathF.Pow(gain / _gain, 1f / RampSegments);
        for (int segment = 0; segment < RampSegments; segment++, _gain *= step)
        {
            Range part = (segment * audio.Length / RampSegments)..((segment + 1) * audio.Length / RampSegments);
            VectorMath.Scale(audio[part], new(_gain, _gain * step));
        }
        _gain = gain;
    }
}
