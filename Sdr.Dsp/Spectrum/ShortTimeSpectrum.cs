using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Spectrum;

/// <summary>
/// A short-time Fourier transform with sine windows of four hops, and the overlap-add that takes a part of it back out of the
/// signal. Only that part is transformed back, so where there is none the signal passes bit for bit.
/// </summary>
internal sealed class ShortTimeSpectrum
{
    public const int Overlap = 4;

    private readonly int _hop, _length, _bins;
    private readonly Fft _fft;
    private readonly FloatBuffer _window = new(), _history = new(), _removed = new();
    private readonly IqBuffer _windowed = new(), _spectrum = new();

    /// <param name="hop">The samples in each call: a power of two.</param>
    /// <param name="bins">How many bins matter, from 0 Hz up to at most half the rate.</param>
    public ShortTimeSpectrum(int hop, int bins)
    {
        (_hop, _length, _bins, _fft) = (hop, Overlap * hop, bins, new(Overlap * hop));
        Span<float> window = _window.First(_length);
        for (int n = 0; n < _length; n++)
            window[n] = float.SinPi((n + 0.5f) / _length);
    }

    /// <summary>What turns the sum of the bins' powers into the signal's mean square.</summary>
    public float MeanSquarePerPower => 4f / _length / _length;

    /// <summary>Takes one hop.</summary>
    public void Push(ReadOnlySpan<float> samples)
    {
        Span<float> history = _history.First(_length);
        history[_hop..].CopyTo(history);
        samples.CopyTo(history[^_hop..]);
    }

    /// <summary>The bins of the window that ends with the last hop.</summary>
    public IqSpan Analyze()
    {
        IqSpan windowed = _windowed.First(_length), spectrum = _spectrum.First(_length);
        VectorMath.Multiply(_history.First(_length), _window.First(_length), windowed.I);
        _fft.Forward(windowed, spectrum);
        return spectrum[.._bins];
    }

    /// <summary>Marks whatever the caller has left in the bins for removal.</summary>
    /// <param name="hops">How many hops this window stands for: 1, or 2 if the one before was passed over.</param>
    public void Remove(int hops)
    {
        IqSpan spectrum = _spectrum.First(_length);
        spectrum.I[0] /= 2;
        spectrum.I[_bins..].Clear();
        spectrum.Q[_bins..].Clear();
        _fft.Inverse(spectrum);

        // The real part lacks the negative frequencies' half, and four squared windows add up to two: these cancel.
        Span<float> removed = _removed.First(_length);
        VectorMath.Multiply(spectrum.I, _window.First(_length), spectrum.I);
        VectorMath.Combine(spectrum.I, (float)hops / _length, removed, 1, removed);
    }

    /// <summary>Writes the window's oldest hop, less what has been removed from it.</summary>
    public void Pull(Span<float> output)
    {
        Span<float> removed = _removed.First(_length + _hop);
        VectorMath.Combine(_history.First(_hop), 1, removed, -1, output);
        removed[_hop..].CopyTo(removed);
    }
}
