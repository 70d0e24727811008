using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.Narrow;

/// <summary>
/// Turns FM's audio down by 12 dB where the channel holds only noise, and not at all once its power is three times the noise's.
/// Otherwise an empty channel, and the moment before the squelch shuts, would be far louder than any voice.
/// </summary>
internal sealed class NoiseQuietener
{
    private const float EmptyChannelGain = 0.25f;

    /// <summary>About 5 ms each.</summary>
    private const int PartsPerFrame = 4;

    private float _gain = EmptyChannelGain;

    /// <param name="audio">One frame.</param>
    /// <param name="channel">The samples that it came from.</param>
    /// <param name="noisePower">The noise in them; 0 when a carrier is certain.</param>
    public void Process(Span<float> audio, IqSpan channel, double noisePower)
    {
        if (noisePower == 0 && _gain == 1)
            return;
        int length = audio.Length / PartsPerFrame;
        for (int start = 0; start < audio.Length; start += length)
        {
            // The gain at a part's end also heeds the next part, so it is down by the time that the noise comes.
            int next = Math.Min(start + length, audio.Length - length);
            float power = Math.Min(VectorMath.MeanPower(channel.Slice(start, length)),
                VectorMath.MeanPower(channel.Slice(next, length)));
            float gain = noisePower == 0 ? 1 : (float)Math.Clamp((power / noisePower - 1) / 2, EmptyChannelGain, 1);
            VectorMath.Scale(audio.Slice(start, length), new(_gain, gain));
            _gain = gain;
        }
    }
}
