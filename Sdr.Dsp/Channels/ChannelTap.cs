using System.Numerics;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Channels;

/// <summary>
/// One channel's half of fast convolution: its bins of a <see cref="Channelizer"/>'s block → taper → a small inverse FFT → the
/// middle three quarters. The filter has zero phase, so the samples keep time with the span's.
/// </summary>
internal sealed class ChannelTap
{
    /// <summary>
    /// The taper is the running sum of a Kaiser window. Over this many bins, the filter's impulse response is down by 130 dB
    /// within the eighth of a block that overlap-save discards.
    /// </summary>
    private const int EdgeBins = 40;

    /// <summary>
    /// A shift by a multiple of four bins is a whole number of cycles per hop, so the phase is continuous between blocks.
    /// </summary>
    private const int ShiftBins = 4;

    private readonly Channelizer _channelizer;
    private readonly int _centerBin;
    private readonly Fft _fft;
    private readonly float[] _response;
    private readonly IqBuffer _bins = new();

    public ChannelTap(Channelizer channelizer, double offsetHz, ChannelSpec channel)
    {
        _channelizer = channelizer;
        _centerBin = ShiftBins * (int)Math.Round(offsetHz / channelizer.BinHz / ShiftBins);
        double neededBins = Math.Max(
            channel.RateHz / channelizer.BinHz, 2 * (channel.HalfWidthHz / channelizer.BinHz + EdgeBins) + ShiftBins);
        _fft = new(Math.Min(channelizer.Length, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(neededBins))));
        _response = new float[_fft.Length];
        Array.Fill(_response, 1f / channelizer.Length);
        if (_fft.Length < channelizer.Length)
            Taper(_response);
    }

    /// <summary>The part of the span that it delivers, with its centre counted from the span's.</summary>
    public Band Band => new(_centerBin * _channelizer.BinHz, _fft.Length * _channelizer.BinHz);

    /// <summary>The samples in each block.</summary>
    public int Hop => _fft.Length / 4 * 3;

    /// <summary>The result lasts until the next call.</summary>
    public IqSpan Read(long block)
    {
        IqSpan span = _channelizer.BinsOf(block), bins = _bins.First(_fft.Length);
        int half = bins.Length / 2;
        for (int k = -half, count; k < half; k += count)
        {
            int from = (_centerBin + k) & (span.Length - 1), to = k & (bins.Length - 1);
            count = Math.Min(span.Length - from, (k < 0 ? 0 : half) - k);
            VectorMath.Multiply(_response.AsSpan(half + k, count), span.I[from..], bins.I[to..]);
            VectorMath.Multiply(_response.AsSpan(half + k, count), span.Q[from..], bins.Q[to..]);
        }
        _fft.Inverse(bins);
        return bins.Slice(bins.Length / 8, Hop);
    }

    private static void Taper(Span<float> response)
    {
        var kaiser = new KaiserWindow(new(0, 1, 138), 2);
        Span<double> sums = stackalloc double[EdgeBins];
        double sum = 0;
        for (int k = 0; k < EdgeBins; k++)
            sums[k] = sum += kaiser.At((2 * k + 1.0) / EdgeBins - 1);
        for (int k = 0; k < EdgeBins; k++)
            response[^(k + 1)] = response[k] *= (float)(sums[k] / sum);
    }
}
