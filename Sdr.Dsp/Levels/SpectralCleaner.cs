using System.Numerics;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Levels;

/// <summary>
/// The automatic notch and the noise reduction: overlapping Hann windows → FFT → a gain for each bin → inverse FFT → overlap-add.
/// A heterodyne whistle's bins are zeroed. The rest get the Wiener gain ξ / (1 + ξ), with the decision-directed estimate of the
/// SNR ξ, which avoids musical noise.
/// </summary>
internal sealed class SpectralCleaner
{
    private const double LeastWindowSeconds = 0.03;
    private const int Overlap = 4;
    private const double Memory = 0.96;

    /// <summary>Noise falls by 16 dB at most; more sounds hollow.</summary>
    private const double LeastGain = 0.16;

    private readonly Fft _fft;
    private readonly SteadySpectrum _steady;
    private readonly IqBuffer _bins = new();
    private readonly double[] _powers, _lastCleanPowers;
    private readonly float[] _window, _input, _output;
    private int _filled;

    public SpectralCleaner(double sampleRateHz)
    {
        int length = (int)BitOperations.RoundUpToPowerOf2((uint)(LeastWindowSeconds * sampleRateHz)), binCount = length / 2 + 1;
        (_fft, _steady) = (new(length), new(binCount, sampleRateHz * Overlap / length));
        (_powers, _lastCleanPowers) = (new double[binCount], new double[binCount]);
        (_window, _input, _output) = (new float[length], new float[length], new float[length]);

        // Scaled so that the squares of the overlapping windows add up to one.
        for (int n = 0; n < length; n++)
            _window[n] = (float)((1 - Math.Cos(2 * Math.PI * n / length)) / Math.Sqrt(1.5 * Overlap));
    }

    public int DelaySamples => _window.Length;

    public void Process(ReadOnlySpan<float> audio, Span<float> cleaned, bool notches, bool reducesNoise)
    {
        int hop = _window.Length / Overlap;
        for (int n = 0; n < audio.Length; n++)
        {
            (_input[^(hop - _filled)], cleaned[n]) = (audio[n], _output[_filled]);
            if (++_filled < hop)
                continue;
            _filled = 0;
            _output.AsSpan(hop).CopyTo(_output);
            _output.AsSpan(^hop).Clear();
            CleanWindow(notches, reducesNoise);
            _input.AsSpan(hop).CopyTo(_input);
        }
    }

    private void CleanWindow(bool notches, bool reducesNoise)
    {
        IqSpan bins = _bins.First(_window.Length);
        VectorMath.Multiply(_input, _window, bins.I);
        bins.Q.Clear();
        _fft.Forward(bins);
        for (int bin = 0; bin < _powers.Length; bin++)
            _powers[bin] = (double)bins.I[bin] * bins.I[bin] + (double)bins.Q[bin] * bins.Q[bin] + 1e-30;
        _steady.Add(_powers);

        for (int bin = 0; bin < _powers.Length; bin++)
        {
            float gain = notches && _steady.IsWhistle[bin] ? 0 : reducesNoise ? (float)WienerGain(bin) : 1;
            int mirror = -bin & (bins.Length - 1);
            bins.I[mirror] = bins.I[bin] *= gain;
            bins.Q[mirror] = -(bins.Q[bin] *= gain);
        }
        _fft.Inverse(bins);
        VectorMath.Multiply(bins.I, _window, bins.I);
        VectorMath.Combine(_output, 1, bins.I, 1f / bins.Length, _output);
    }

    private double WienerGain(int bin)
    {
        double noise = _steady.Noise[bin];
        double signal = Memory * _lastCleanPowers[bin] + (1 - Memory) * Math.Max(_powers[bin] - noise, 0);
        double gain = Math.Max(LeastGain, signal / (signal + noise + double.Epsilon));
        _lastCleanPowers[bin] = gain * gain * _powers[bin];
        return gain;
    }
}
