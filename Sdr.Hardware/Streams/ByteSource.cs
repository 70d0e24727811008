namespace Sdr.Hardware.Streams;

/// <summary>Bytes by position: a file, a pipe, or a view of either.</summary>
internal abstract class ByteSource
{
    /// <summary>Null when only reading to the end can tell.</summary>
    public abstract long? Length { get; }

    /// <summary>Whether every position is as quick to reach as any other.</summary>
    public abstract bool SeeksInstantly { get; }

    /// <summary>Gives what is ready, waiting for at least <paramref name="minimum"/> bytes; fewer means the end.</summary>
    public abstract int Read(long offset, Span<byte> buffer, int minimum, CancellationToken cancellation);

    /// <summary>Exactly <paramref name="count"/> bytes, unless the end comes first.</summary>
    public byte[] ReadUpTo(long offset, int count, CancellationToken cancellation = default)
    {
        byte[] bytes = new byte[count];
        int read = Read(offset, bytes, count, cancellation);
        return read == count ? bytes : bytes.AsSpan(0, read).ToArray();
    }
}
