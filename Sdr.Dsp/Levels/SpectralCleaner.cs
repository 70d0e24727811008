using System.Numerics;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Spectrum;

namespace Sdr.Dsp.Levels;

/// <summary>
/// The automatic notch and the noise reduction, for audio that comes with no measure of its noise: short-time spectrum → hiss
/// reducer → notch → overlap-add. The noise and the whistles are what stays steady under the speech.
/// </summary>
internal sealed class SpectralCleaner
{
    /// <summary>Long enough to part a voice's harmonics.</summary>
    private const double LeastWindowSeconds = 0.03;

    /// <summary>Longer than any syllable, or than nearly any note.</summary>
    private const double SpeechMemorySeconds = 1.2, MusicMemorySeconds = 5;

    private readonly ShortTimeSpectrum _spectrum;
    private readonly SteadySpectrum _steady;
    private readonly HissReducer _hiss;
    private readonly IqBuffer _kept = new();
    private readonly float[] _powers, _input, _output;
    private int _filled;

    /// <param name="sampleRateHz">The audio's rate.</param>
    /// <param name="mayBeMusic">Whether held notes must be kept.</param>
    public SpectralCleaner(double sampleRateHz, bool mayBeMusic = false)
    {
        DelaySamples = (int)BitOperations.RoundUpToPowerOf2((uint)(LeastWindowSeconds * sampleRateHz));
        int hop = DelaySamples / ShortTimeSpectrum.Overlap, bins = DelaySamples / 2;
        _spectrum = new(hop, bins);
        _steady = new(bins, sampleRateHz / hop, mayBeMusic ? MusicMemorySeconds : SpeechMemorySeconds);
        _hiss = new(bins);
        _powers = new float[bins];
        _input = new float[hop];
        _output = new float[hop];
    }

    public int DelaySamples { get; }

    public void Process(ReadOnlySpan<float> audio, Span<float> cleaned, bool notches, bool reducesNoise)
    {
        for (int done = 0; done < audio.Length;)
        {
            int count = Math.Min(audio.Length - done, _input.Length - _filled);
            audio.Slice(done, count).CopyTo(_input.AsSpan(_filled));
            _output.AsSpan(_filled, count).CopyTo(cleaned[done..]);
            done += count;
            _filled = (_filled + count) % _input.Length;
            if (_filled == 0)
                CleanHop(notches, reducesNoise);
        }
    }

    private void CleanHop(bool notches, bool reducesNoise)
    {
        _spectrum.Push(_input);
        IqSpan bins = _spectrum.Analyze();
        VectorMath.Powers(bins, _powers);
        _steady.Add(_powers);
        IqSpan kept = _kept.First(bins.Length);
        bins.CopyTo(kept);
        if (reducesNoise)
            _hiss.Process(kept, _steady.Noise);
        if (notches)
            VectorMath.Multiply(kept, _steady.NotchGains);
        VectorMath.Combine(bins.I, 1, kept.I, -1, bins.I);
        VectorMath.Combine(bins.Q, 1, kept.Q, -1, bins.Q);
        _spectrum.Remove(hops: 1);
        _spectrum.Pull(_output);
    }
}
