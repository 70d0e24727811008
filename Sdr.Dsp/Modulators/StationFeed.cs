using System.Numerics;
using System.Runtime.CompilerServices;
using FftFlat;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Modulators;

/// <summary>
/// One station's way into the <see cref="SpanMixer"/>: its frames last as long as the mixer's, so their bins are as wide.
/// </summary>
internal sealed class StationFeed
{
    private const int LeastBins = 512;

    /// <summary>
    /// A shift by a multiple of eight bins turns whole cycles in each frame's advance, so the phase runs on unbroken.
    /// </summary>
    private const int ShiftBins = 8;

    private static readonly double[] Edge = MakeEdge();

    private readonly ITransmitter _transmitter;
    private readonly FastFourierTransform _transform;
    private readonly Complex[] _bins;
    private readonly Complex[] _overlap;
    private readonly IqBuffer _chunk = new();
    private readonly double _binHz;
    private readonly double _amplitude;
    private Oscillator? _fineShift;
    private int _centerBin;

    public StationFeed(SyntheticStation station, int spanBins, double spanRateHz, double startSeconds)
    {
        Station = station;
        _binHz = spanRateHz / spanBins;
        uint neededBins = (uint)Math.Ceiling(station.LeastRateHz / _binHz);
        _bins = new Complex[Math.Max(LeastBins, BitOperations.RoundUpToPowerOf2(neededBins))];
        _overlap = new Complex[_bins.Length / 8];
        _transform = new FastFourierTransform(_bins.Length);
        _transmitter = station.SwitchOn(new Airtime(RateHz, startSeconds));
        _amplitude = Math.Pow(10, station.LevelDbfs / 20) * spanBins / _bins.Length;
    }

    public SyntheticStation Station { get; }

    private double RateHz => _bins.Length * _binHz;

    /// <summary>The next frame straddles the change, and must be thrown away.</summary>
    public void MoveTo(double offsetHz)
    {
        _centerBin = (int)Math.Round(offsetHz / _binHz / ShiftBins) * ShiftBins;
        _fineShift = new Oscillator(offsetHz - _centerBin * _binHz, RateHz);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<Complex> span, double gain)
    {
        MakeFrame();
        _transform.Forward(_bins);

        // Both ends of what is copied fade out: the station's own band, or the span where that cuts it short.
        int first = Math.Max(-_bins.Length / 2, -span.Length / 2 - _centerBin);
        int last = Math.Min(_bins.Length / 2, span.Length / 2 - _centerBin) - 1;
        int ownMask = _bins.Length - 1, spanMask = span.Length - 1;
        for (int k = 0; k < Math.Min(Edge.Length, last - first + 1); k++)
        {
            _bins[(first + k) & ownMask] *= Edge[k];
            _bins[(last - k) & ownMask] *= Edge[k];
        }
        double amplitude = _amplitude * gain;
        for (int bin = first; bin <= last; bin++)
            span[(bin + _centerBin) & spanMask] += _bins[bin & ownMask] * amplitude;
    }

    /// <summary>The running sum of a Gaussian, whose ringing dies out within a sixteenth of a frame.</summary>
    private static double[] MakeEdge()
    {
        const double WidthBins = 12;
        double[] edge = new double[100];
        double sum = 0;
        for (int k = 0; k < edge.Length; k++)
            edge[k] = sum += Math.Exp(-0.5 * Math.Pow((k - edge.Length / 2) / WidthBins, 2));
        for (int k = 0; k < edge.Length; k++)
            edge[k] /= sum;
        return edge;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MakeFrame()
    {
        _overlap.CopyTo(_bins, 0);
        IqSpan chunk = _chunk.First(ITransmitter.ChunkLength);
        for (int start = _overlap.Length; start < _bins.Length; start += chunk.Length)
        {
            _transmitter.Next(chunk);
            _fineShift?.Mix(chunk);
            Span<Complex> samples = _bins.AsSpan(start, chunk.Length);
            for (int n = 0; n < samples.Length; n++)
                samples[n] = new Complex(chunk.I[n], chunk.Q[n]);
        }
        _bins.AsSpan(^_overlap.Length).CopyTo(_overlap);
    }
}
