using Sdr.Dsp;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Rates;
using Sdr.Hardware.Audio;

namespace Sdr.Receiver.Outputs;

/// <summary>Brings audio to the rate of the speaker and the web page, where <c>--audio-rate</c> has asked for another.</summary>
internal sealed class SpeakerRate
{
    private readonly AudioBlock _converted = new() { Channels = 2 };
    private readonly FloatBuffer _stereo = new(), _left = new(), _right = new();
    private (RateConverter Left, RateConverter Right)? _converters;

    /// <summary>Every block must have the same rate. The result is valid until the next call.</summary>
    public AudioBlock Convert(AudioBlock block)
    {
        if (block.RateHz == ISpeaker.RateHz)
            return block;
        _converters ??= (new(block.RateHz, ISpeaker.RateHz), new(block.RateHz, ISpeaker.RateHz));
        Span<float> left = _left.First(block.Frames), right = _right.First(block.Frames);
        Pairs.Split(block.As(2, _stereo), left, right);
        left = _converters.Value.Left.Process(left);
        right = _converters.Value.Right.Process(right);
        _converted.Length = 2 * left.Length;
        Pairs.Join(left, right, _converted.Samples);
        return _converted;
    }
}
