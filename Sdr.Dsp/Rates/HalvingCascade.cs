using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Rates;

/// <summary>
/// A few halvings in a row, each y[m] = Σ h[k] x[2m + 1 - k] with a half-band's taps or a <see cref="Cic"/>'s. It cuts the
/// samples into tiles for the <see cref="HalvingKernel"/>, whose sums are the same to the bit wherever the cuts fall.
/// </summary>
internal sealed class HalvingCascade : IDecimatingFilter
{
    /// <summary>With more stages, a lane's stretch of a tile would be shorter than a filter.</summary>
    public const int MaxStages = 3;

    /// <summary>The rows in a whole tile: few enough to stay in the first-level cache.</summary>
    public const int TileRows = 256;

    private readonly float[] _stages;
    private readonly int _stageCount, _spareFloats;
    private readonly FloatBuffer _rows = new(), _staged = new(), _padded = new();
    private int _pending;

    public HalvingCascade(List<float[]> filters)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(filters.Count, MaxStages);
        (_stages, _stageCount) = (new float[filters.Sum(taps => 1 + 2 * taps.Length)], filters.Count);
        _spareFloats = _stages.Length / 2 * Simd.Lanes;
        for (int stage = 0, start = 0; stage < filters.Count; start += 1 + 2 * filters[stage++].Length)
        {
            _stages[start] = filters[stage].Length;
            filters[stage].CopyTo(_stages, start + 1);
        }
    }

    public static int TileSamples => TileRows * Simd.Lanes;

    /// <summary>Where an earlier stage may put a whole tile, already transposed, for <see cref="ProcessRows"/>.</summary>
    public Span<float> Rows => _rows.First(_spareFloats + TileSamples)[_spareFloats..];

    /// <summary>All the samples so far must have made a whole number of outputs. Returns the samples written.</summary>
    public int ProcessRows(Span<float> output)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(_pending, 0);
        int count = TileSamples >> _stageCount;
        Halve(default, count, output[..count]);
        return count;
    }

    public int Process(ReadOnlySpan<float> input, Span<float> output)
    {
        int written = 0, step = HalvingKernel.RowsPerStep * Simd.Lanes;
        while (!input.IsEmpty)
        {
            int taken = Math.Min(input.Length, TileSamples - _pending), total = _pending + taken;
            int count = total >> _stageCount, paddedCount = (count + step - 1) & -step;
            if (taken == paddedCount << _stageCount && _pending == 0)
            {
                Halve(input[..taken], count, output.Slice(written, count));
            }
            else
            {
                Span<float> staged = _staged.First(TileSamples), padded = _padded.First(TileSamples / 2)[..paddedCount];
                input[..taken].CopyTo(staged[_pending..]);
                if (count > 0)
                    Halve(staged, count, padded);
                padded[..count].CopyTo(output[written..]);
                _pending = total - (count << _stageCount);
                staged[(total - _pending)..total].CopyTo(staged);
            }
            input = input[taken..];
            written += count;
        }
        return written;
    }

    private unsafe void Halve(ReadOnlySpan<float> samples, int count, Span<float> padded)
    {
        fixed (float* x = samples, stages = _stages, rows = Rows, y = padded)
            Simd.Run(new HalvingKernel(x, stages, _stageCount, padded.Length / Simd.Lanes, rows, y), count);
    }
}
