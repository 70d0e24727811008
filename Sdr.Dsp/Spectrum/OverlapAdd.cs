using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Spectrum;

/// <summary>
/// The inverse of a <see cref="ShortTimeSpectrum"/>: inverse FFT → sine window → sum of the overlapping windows.
/// </summary>
internal sealed class OverlapAdd(int hop)
{
    private readonly Fft _fft = new(ShortTimeSpectrum.Overlap * hop);
    private readonly float[] _window = ShortTimeSpectrum.WindowFor(hop);
    private readonly IqBuffer _spectrum = new(ShortTimeSpectrum.Overlap * hop);
    private readonly FloatBuffer _sum = new((ShortTimeSpectrum.Overlap + 1) * hop);

    /// <param name="bins">From 0 Hz up. Those that are left out are zero.</param>
    /// <param name="hops">How many hops this window stands for: 1, or 2 if the one before was passed over.</param>
    public void Add(IqSpan bins, int hops = 1)
    {
        IqSpan spectrum = _spectrum.First(_window.Length);
        bins.CopyTo(spectrum);
        spectrum.I[0] /= 2;
        spectrum.I[bins.Length..].Clear();
        spectrum.Q[bins.Length..].Clear();
        _fft.Inverse(spectrum);

        // The real part lacks the negative frequencies' half, and four squared windows add up to two: these cancel.
        Span<float> sum = _sum.First(_window.Length);
        VectorMath.Multiply(spectrum.I, _window, spectrum.I);
        VectorMath.Combine(spectrum.I, (float)hops / _window.Length, sum, 1, sum);
    }

    /// <summary>Writes the oldest hop, which no later window reaches.</summary>
    public void Pull(Span<float> output)
    {
        Span<float> sum = _sum.First(_window.Length + hop);
        sum[..hop].CopyTo(output);
        sum[hop..].CopyTo(sum);
    }
}
