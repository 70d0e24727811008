using System.Runtime.CompilerServices;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Rates;

/// <summary>
/// A few halvings in a row, each y[m] = Σ h[k] x[2m + 1 - k] with a half-band's taps or a <see cref="Cic"/>'s. It cuts the
/// samples into tiles for the <see cref="HalvingKernel"/>, whose sums are the same to the bit wherever the cuts fall.
/// </summary>
internal sealed class HalvingCascade : IDecimatingFilter
{
    /// <summary>After more, a lane's stretch of a tile would be shorter than a filter.</summary>
    public const int MaxStages = 3;

    // Small enough that the rows stay in the first-level cache.
    private const int TileSamples = 2048;

    private readonly float[] _stages;
    private readonly int _stageCount, _spareFloats;
    private readonly FloatBuffer _rows = new(), _staged = new(), _padded = new();
    private int _pending;

    public HalvingCascade(List<float[]> filters)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(filters.Count, MaxStages);
        List<float> stages = [];
        foreach (float[] taps in filters)
        {
            stages.AddRange([taps.Length, .. taps, .. new float[taps.Length]]);
            _spareFloats += taps.Length * Simd.Lanes;
        }
        (_stages, _stageCount) = ([.. stages], filters.Count);
    }

    [MethodImpl(Simd.Hot)]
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe void Halve(ReadOnlySpan<float> samples, int count, Span<float> padded)
    {
        fixed (float* x = samples, stages = _stages, rows = _rows.First(_spareFloats + TileSamples), y = padded)
            Simd.Run(new HalvingKernel(x, stages, _stageCount, padded.Length / Simd.Lanes, rows + _spareFloats, y), count);
    }
}
