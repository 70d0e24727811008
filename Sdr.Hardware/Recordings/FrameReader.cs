using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Sdr.Hardware.Recordings.Formats;

namespace Sdr.Hardware.Recordings;

/// <summary>Reads one channel of a container as little-endian, full-scale samples. A single channel takes no copy.</summary>
internal sealed class FrameReader(Container container, SampleFormat format, int channel)
{
    private const int InterleavedBytes = 1 << 20;

    private byte[]? _interleaved;

    /// <summary>The size of one sample of every channel.</summary>
    public int FrameBytes { get; } = format.BytesPerSample * container.Channels;

    /// <summary>
    /// Gives the number of samples read, which is 0 only at the end. A pipe waits for <paramref name="minimum"/>.
    /// </summary>
    public int Read(long sampleIndex, Span<byte> samples, int minimum, CancellationToken cancellation)
    {
        int size = format.BytesPerSample;
        int wanted = samples.Length / size;
        Span<byte> frames = samples;
        if (container.Channels > 1)
        {
            frames = _interleaved ??= new byte[InterleavedBytes];
            wanted = Math.Min(wanted, InterleavedBytes / FrameBytes);
        }
        frames = frames[..(wanted * FrameBytes)];
        int minimumBytes = Math.Min(minimum, wanted) * FrameBytes;
        int count = container.Data.Read(sampleIndex * FrameBytes, frames, minimumBytes, cancellation) / FrameBytes;

        for (int k = 0; container.Channels > 1 && k < count; k++)
            frames.Slice(k * FrameBytes + channel * size, size).CopyTo(samples[(k * size)..]);
        if (container.IsBigEndian)
            ReverseBytes(samples[..(count * size)], format.BytesPerComponent);
        if (container.HeadroomBits > 0 && format.Encoding == SampleEncoding.S32)
            RaiseToFullScale(MemoryMarshal.Cast<byte, int>(samples[..(count * size)]), container.HeadroomBits);
        return count;
    }

    private static void ReverseBytes(Span<byte> bytes, int width)
    {
        switch (width)
        {
            case 2:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, short>(bytes), MemoryMarshal.Cast<byte, short>(bytes));
                break;
            case 4:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
                break;
            default:
                for (int k = 0; k < bytes.Length; k += width)
                    bytes.Slice(k, width).Reverse();
                break;
        }
    }

    private static void RaiseToFullScale(Span<int> values, int bits)
    {
        foreach (ref int value in values)
            value = int.CreateSaturating((long)value << bits);
    }
}
