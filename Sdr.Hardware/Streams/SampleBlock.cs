namespace Sdr.Hardware.Streams;

/// <summary>A reusable buffer of samples from one unbroken run at one centre.</summary>
internal sealed class SampleBlock(int capacityBytes)
{
    private const double UsualSeconds = 0.02;
    private const int LargestBytes = 1 << 18;

    private readonly byte[] _storage = GC.AllocateUninitializedArray<byte>(capacityBytes);

    public int Length { get; private set; }

    public double CenterHz { get; private set; }

    /// <summary>How many samples are missing just before these.</summary>
    public long LostSamples { get; private set; }

    /// <summary>What the writer knew of the samples when they arrived, such as the station being heard.</summary>
    public object? Label { get; private set; }

    public Span<byte> Bytes => _storage.AsSpan(0, Length);

    /// <summary>A size that adds little delay and few wake-ups, and stays in the cache.</summary>
    public static int UsualBytes(int bytesPerSample, double sampleRateHz) =>
        (int)Math.Clamp(sampleRateHz * UsualSeconds, 1, LargestBytes / bytesPerSample) * bytesPerSample;

    public void Begin(double centerHz, long lostSamples, object? label = null) =>
        (Length, CenterHz, LostSamples, Label) = (0, centerHz, lostSamples, label);

    /// <summary>Whether samples like these can go on after the ones it holds.</summary>
    public bool Accepts(double centerHz, long lostSamples, object? label = null) =>
        Length < _storage.Length && centerHz == CenterHz && lostSamples == 0 && ReferenceEquals(label, Label);

    /// <summary>Copies what fits, and returns the rest.</summary>
    public ReadOnlySpan<byte> Append(ReadOnlySpan<byte> samples)
    {
        int count = Math.Min(samples.Length, _storage.Length - Length);
        samples[..count].CopyTo(_storage.AsSpan(Length));
        Length += count;
        return samples[count..];
    }
}
