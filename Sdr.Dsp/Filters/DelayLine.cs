namespace Sdr.Dsp.Filters;

/// <summary>y[n] = x[n - length], in place.</summary>
internal sealed class DelayLine(int length)
{
    private const int TileSamples = 256;

    private readonly float[] _ring = new float[length], _tile = new float[Math.Min(length, TileSamples)];
    private int _position;

    public int Length => _ring.Length;

    public void Process(Span<float> samples)
    {
        while (_ring.Length > 0 && !samples.IsEmpty)
        {
            Span<float> oldest = _ring.AsSpan(_position, Math.Min(Math.Min(samples.Length, TileSamples), Length - _position));
            oldest.CopyTo(_tile);
            samples[..oldest.Length].CopyTo(oldest);
            _tile.AsSpan(0, oldest.Length).CopyTo(samples);
            samples = samples[oldest.Length..];
            _position = (_position + oldest.Length) % Length;
        }
    }
}
