using System.Numerics;
using System.Runtime.CompilerServices;
using FftFlat;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Spectrum;

/// <summary>
/// The spectrum of one short snapshot, for stages that measure. Its Kaiser window keeps a line within <see cref="LobeBins"/>
/// bins and 115 dB down beyond them, and is scaled so that the bins' powers add up to the signal's.
/// </summary>
internal sealed class WindowedFft
{
    public const int LobeBins = 5;

    /// <summary>How many neighbouring bins share one independent value.</summary>
    public const double NoiseBandwidthBins = 2.3;

    private readonly FastFourierTransform _fft;
    private readonly double[] _window;
    private readonly Complex[] _bins;

    public WindowedFft(int length)
    {
        (_fft, _window, _bins) = (new(length), new double[length], new Complex[length]);
        var kaiser = new KaiserWindow(new(0, 1, 140), 2);
        double energy = 0;
        for (int n = 0; n < length; n++)
        {
            _window[n] = kaiser.At(2.0 * n / length - 1);
            energy += _window[n] * _window[n];
        }
        for (int n = 0; n < length; n++)
            _window[n] /= Math.Sqrt(energy * length);
    }

    public static double Power(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    /// <summary>Bin 0 is 0 Hz and the upper half is negative. The result lasts until the next call.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<Complex> Transform(IqSpan snapshot)
    {
        Span<Complex> bins = _bins;
        ReadOnlySpan<double> window = _window;
        ReadOnlySpan<float> i = snapshot.I, q = snapshot.Q;
        for (int n = 0; n < bins.Length; n++)
            bins[n] = new(i[n] * window[n], q[n] * window[n]);
        _fft.Forward(bins);
        return bins;
    }
}
