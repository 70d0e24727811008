using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Spectrum;

/// <summary>
/// A short-time Fourier transform with sine windows of four hops, which can take a part of the spectrum back out of the signal.
/// Only that part is transformed back, so where there is none the signal passes bit for bit.
/// </summary>
/// <param name="hop">The samples in each call: a power of two.</param>
/// <param name="bins">How many bins matter, from 0 Hz up to at most half the rate.</param>
internal sealed class ShortTimeSpectrum(int hop, int bins)
{
    public const int Overlap = 4;

    private static readonly float[]?[] SharedWindows = new float[31][];

    private readonly int _length = Overlap * hop;
    private readonly Fft _fft = new(Overlap * hop);
    private readonly float[] _window = WindowFor(hop);
    private readonly OverlapAdd _removed = new(hop);
    private readonly FloatBuffer _history = new(Overlap * hop);
    private readonly IqBuffer _windowed = new(Overlap * hop), _spectrum = new(Overlap * hop);

    /// <summary>What turns the sum of the bins' powers into the signal's mean square.</summary>
    public float MeanSquarePerPower => 4f / _length / _length;

    public static float[] WindowFor(int hop) => SharedWindows[Math.ILogB(hop)] ??= MakeWindow(Overlap * hop);

    /// <summary>Takes one hop.</summary>
    public void Push(ReadOnlySpan<float> samples)
    {
        Span<float> history = _history.First(_length);
        history[hop..].CopyTo(history);
        samples.CopyTo(history[^hop..]);
    }

    /// <summary>The bins of the window that ends with the last hop.</summary>
    public IqSpan Analyze()
    {
        IqSpan windowed = _windowed.First(_length), spectrum = _spectrum.First(_length);
        VectorMath.Multiply(_history.First(_length), _window, windowed.I);
        _fft.Forward(windowed, spectrum);
        return spectrum[..bins];
    }

    /// <summary>Marks whatever the caller has left in the bins for removal.</summary>
    /// <param name="hops">How many hops this window stands for: 1, or 2 if the one before was passed over.</param>
    public void Remove(int hops) => _removed.Add(_spectrum.First(bins), hops);

    /// <summary>Writes the window's oldest hop, less what has been removed from it.</summary>
    public void Pull(Span<float> output)
    {
        _removed.Pull(output);
        VectorMath.Combine(_history.First(hop), 1, output, -1, output);
    }

    private static float[] MakeWindow(int length)
    {
        var window = new float[length];
        for (int n = 0; n < length; n++)
            window[n] = float.SinPi((n + 0.5f) / length);
        return window;
    }
}
