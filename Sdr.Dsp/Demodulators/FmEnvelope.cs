using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators;

/// <summary>What narrow FM's envelope, which is sent steady, says of the noise.</summary>
internal sealed class FmEnvelope
{
    /// <summary>An envelope steadier than this has a carrier in it, whatever the spectrum says.</summary>
    private const double SteadyKurtosis = 1.05;

    private const float EmptyChannelGain = 0.25f;

    /// <summary>About 4 ms each.</summary>
    private const int PartsPerFrame = 5;

    private readonly FloatBuffer _powers = new();
    private double _kurtosis = 2;
    private float _gain = EmptyChannelGain;

    /// <summary>
    /// From 0 to just under 1. With k = mean |x|⁴ / (mean |x|²)², which is 1 for a carrier and 2 for noise, it is √(2 - k).
    /// That needs no quiet spectrum or quiet moment to compare with.
    /// </summary>
    public double CarrierShare => Math.Sqrt(Math.Max(0, 2 - _kurtosis));

    public void Measure(IqSpan frame)
    {
        Span<float> powers = _powers.First(frame.Length);
        VectorMath.Powers(frame, powers);
        double meanPower = VectorMath.Sum(powers) / powers.Length;
        double kurtosis = meanPower > 1e-17 ? VectorMath.Dot(powers, powers) / (powers.Length * meanPower * meanPower) : 2;

        // Noise is averaged over a few frames, but one steady frame is proof enough of a carrier.
        kurtosis = Math.Clamp(kurtosis, 1 + 1e-6, 2.2);
        _kurtosis = Math.Min((_kurtosis + kurtosis) / 2, 1 + 2 * (kurtosis - 1));
    }

    /// <summary>
    /// Turns the measured frame's audio down wherever its power is less than three times the noise's, which no intelligible signal
    /// is. Otherwise an empty channel, and the moment before the squelch shuts, would be far louder than any voice.
    /// </summary>
    public void QuietenNoise(Span<float> audio, double noisePower)
    {
        if (_kurtosis < SteadyKurtosis && _gain == 1)
            return;
        ReadOnlySpan<float> powers = _powers.First(audio.Length);
        int length = audio.Length / PartsPerFrame;
        for (int start = 0; start < audio.Length; start += length)
        {
            // The gain at a part's end also heeds the next part, so it is down by the time that the noise comes.
            float weaker = VectorMath.Sum(powers.Slice(start, length));
            if (start + length < audio.Length)
                weaker = Math.Min(weaker, VectorMath.Sum(powers.Slice(start + length, length)));
            float gain = _kurtosis < SteadyKurtosis ? 1 : (float)Math.Clamp((weaker / length / noisePower - 1) / 2, EmptyChannelGain, 1);
            VectorMath.Scale(audio.Slice(start, length), new(_gain, gain));
            _gain = gain;
        }
    }
}
