namespace Sdr.Hardware.Streams;

/// <summary>A source as the stream that archive readers and decompressors want.</summary>
internal sealed class SourceStream(ByteSource source) : Stream
{
    /// <summary>
    /// The longest single read; null for no limit. It bounds the headers of a reader that takes each in one read.
    /// </summary>
    public int? MaxReadBytes { get; init; }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => source.Length ?? PieceSource.ToTheEnd;

    public override long Position
    {
        get;
        set => field = value is >= 0 and < PieceSource.ToTheEnd ? value : throw new InvalidDataException();
    }

    public override int Read(Span<byte> buffer)
    {
        if (buffer.Length > MaxReadBytes)
            throw new InvalidDataException();
        int count = source.Read(Position, buffer, Math.Min(1, buffer.Length), CancellationToken.None);
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
