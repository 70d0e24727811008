using Sdr.Hardware;

namespace Sdr.Receiver.Sources;

/// <summary>Tells when a radio's converter clips, from the share of its numbers that reach full scale.</summary>
internal sealed class OverloadMeter(SampleFormat format, double sampleRateHz)
{
    private const int ExaminedPerBlock = 1024;

    /// <summary>The top code of an 8-bit converter is 127/128.</summary>
    private const float FullScale = 0.99f;

    private const double OverloadedShare = 0.002;
    private const double WindowSeconds = 0.25;
    private const int HeldWindows = 4;

    private readonly float[] _numbers = new float[ExaminedPerBlock];
    private long _windowSamples;
    private int _examined;
    private int _clipped;
    private volatile int _windowsLeft;

    public bool IsOverloaded => _windowsLeft > 0;

    public void Measure(ReadOnlySpan<byte> samples)
    {
        Span<float> numbers = _numbers.AsSpan(0, Math.Min(ExaminedPerBlock, samples.Length / format.BytesPerComponent));
        SampleDecoder.Decode(format with { IsComplex = false }, samples[..(numbers.Length * format.BytesPerComponent)], numbers);
        foreach (float number in numbers)
            _clipped += Math.Abs(number) >= FullScale ? 1 : 0;
        _examined += numbers.Length;
        _windowSamples += samples.Length / format.BytesPerSample;
        if (_windowSamples < WindowSeconds * sampleRateHz)
            return;
        _windowsLeft = _clipped > OverloadedShare * _examined ? HeldWindows : Math.Max(0, _windowsLeft - 1);
        (_windowSamples, _examined, _clipped) = (0, 0, 0);
    }
}
