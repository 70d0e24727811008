namespace Sdr.Hardware.Streams;

/// <summary>A reusable buffer of samples from one unbroken run at one centre.</summary>
internal sealed class SampleBlock(int capacityBytes, int bytesPerSample)
{
    private const double UsualSeconds = 0.02;
    private const int LargestBytes = 1 << 18;

    private readonly byte[] _storage = GC.AllocateUninitializedArray<byte>(capacityBytes);

    public int Length { get; private set; }

    /// <summary>The first sample's.</summary>
    public Stamp Stamp { get; private set; }

    /// <summary>The stamp of the sample after the last.</summary>
    public Stamp End => Stamp.After(Length / bytesPerSample);

    /// <summary>What the writer knew of the samples when they arrived, such as the station being heard.</summary>
    public object? Label { get; private set; }

    public Span<byte> Bytes => _storage.AsSpan(0, Length);

    /// <summary>A size that adds little delay and few wake-ups, and stays in the cache.</summary>
    public static int UsualBytes(int bytesPerSample, double sampleRateHz) =>
        (int)Math.Clamp(sampleRateHz * UsualSeconds, 1, LargestBytes / bytesPerSample) * bytesPerSample;

    public void Begin(Stamp stamp, object? label = null)
    {
        Length = 0;
        Stamp = stamp;
        Label = label;
    }

    /// <summary>Whether samples like these can go on after the ones it holds.</summary>
    public bool Accepts(Stamp stamp, object? label = null) =>
        Length < _storage.Length && stamp == End && ReferenceEquals(label, Label);

    /// <summary>Copies what fits, and returns the rest.</summary>
    public ReadOnlySpan<byte> Append(ReadOnlySpan<byte> samples)
    {
        int count = Math.Min(samples.Length, _storage.Length - Length);
        samples[..count].CopyTo(_storage.AsSpan(Length));
        Length += count;
        return samples[count..];
    }
}
