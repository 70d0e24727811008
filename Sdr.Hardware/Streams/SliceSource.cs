namespace Sdr.Hardware.Streams;

/// <summary>The bytes of another source from <paramref name="start"/> on, and at most <paramref name="limit"/> of them.</summary>
internal sealed class SliceSource(ByteSource whole, long start, long? limit = null) : ByteSource
{
    public override long? Length => whole.Length is long length ? Math.Clamp(length - start, 0, limit ?? long.MaxValue) : limit;

    public override bool SeeksInstantly => whole.SeeksInstantly;

    public override int Read(long offset, Span<byte> buffer, int minimum, CancellationToken cancellation)
    {
        int count = (int)Math.Clamp((limit ?? long.MaxValue - start) - offset, 0, buffer.Length);
        return count == 0 ? 0 : whole.Read(start + offset, buffer[..count], Math.Min(minimum, count), cancellation);
    }
}
