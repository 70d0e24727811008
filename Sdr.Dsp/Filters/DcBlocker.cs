using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Filters;

/// <summary>
/// Removes DC with H(z) = (1 - z^-1) / (1 - a z^-1), where a sets the notch width. The estimate of the DC moves once per
/// short segment, in a straight line, which keeps the response and lets the work be vectorised.
/// </summary>
internal sealed class DcBlocker
{
    private const int SegmentsPerCutoffCycle = 400;

    private readonly FloatBuffer _ramp = new();
    private readonly int _segmentLength;
    private readonly double _share;
    private double _from;
    private double _to;
    private double _sum;
    private int _position;

    public DcBlocker(double cutoffHz, double sampleRateHz)
    {
        _segmentLength = (int)Math.Clamp(sampleRateHz / cutoffHz / SegmentsPerCutoffCycle, 1, 1024);
        if (_segmentLength > Simd.MaxLanes)
            _segmentLength -= _segmentLength % Simd.MaxLanes;
        _share = 1 - Math.Exp(-2 * Math.PI * cutoffHz * _segmentLength / sampleRateHz);
        Span<float> ramp = _ramp.First(_segmentLength);
        for (int n = 0; n < ramp.Length; n++)
            ramp[n] = (n + 1f) / _segmentLength;
    }

    public void Process(Span<float> samples)
    {
        while (!samples.IsEmpty)
        {
            Span<float> part = samples[..Math.Min(samples.Length, _segmentLength - _position)];
            _sum += VectorMath.Sum(part);
            VectorMath.Combine(part, 1, _ramp.First(_segmentLength)[_position..], (float)(_from - _to), part, (float)-_from);
            samples = samples[part.Length..];
            _position += part.Length;
            if (_position == _segmentLength)
            {
                double next = _to + _share * (_sum / _segmentLength - _to);
                (_from, _to, _sum, _position) = (_to, Math.Abs(next) < 1e-20 ? 0 : next, 0, 0);
            }
        }
    }

    public void Reset() => (_from, _to, _sum, _position) = (0, 0, 0, 0);
}
