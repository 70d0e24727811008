using System.Buffers.Binary;
using NAudio.Wave;

namespace Sdr.Hardware.Recordings.Writing;

/// <summary>
/// A WAV file whose header is true after every write, and that becomes RF64 if it ends past 4 GiB.
/// A pipe gets a header that says "length unknown", since it cannot be gone back to.
/// </summary>
internal sealed class WavOutput : IDisposable
{
    private readonly OutputFile _file;
    private readonly WaveFileWriter? _writer;
    private readonly long _auxiOffset;

    /// <param name="file">Where to write; it stays open.</param>
    /// <param name="encoding">Unsigned 8-bit, wider signed, or float: the types that WAV has.</param>
    /// <param name="channels">Two for I/Q.</param>
    /// <param name="rateHz">The header's rate.</param>
    /// <param name="auxi">The body of an <c>auxi</c> chunk, for I/Q.</param>
    /// <param name="rf64Bytes">The size beyond which it becomes RF64.</param>
    public WavOutput(
        OutputFile file, SampleEncoding encoding, int channels, int rateHz, byte[]? auxi = null, long rf64Bytes = uint.MaxValue)
    {
        _file = file;
        int width = new SampleFormat(encoding, IsComplex: false).BytesPerComponent;
        var format = WaveFormat.CreateCustomFormat(
            encoding is SampleEncoding.F32 or SampleEncoding.F64 ? WaveFormatEncoding.IeeeFloat : WaveFormatEncoding.Pcm,
            rateHz, channels, unchecked(rateHz * channels * width), channels * width, 8 * width);

        Stream destination = file.CanSeek ? file : new MemoryStream();
        var writer = new WaveFileWriter(
            destination, format, new WaveFileWriterOptions { EnableRf64 = file.CanSeek, Rf64PromotionThreshold = rf64Bytes });
        _auxiOffset = destination.Position + 8;
        if (auxi is not null)
            writer.AddChunk("auxi", auxi, ChunkPosition.BeforeData);
        writer.Flush();
        HeaderBytes = destination.Length;

        if (destination is MemoryStream header)
        {
            writer.Dispose();
            WriteWithUnknownLength(header.ToArray());
        }
        else
        {
            _writer = writer;
        }
    }

    public long HeaderBytes { get; }

    public void Write(ReadOnlySpan<byte> frames)
    {
        Stream destination = _writer ?? (Stream)_file;
        destination.Write(frames);
        destination.Flush();
    }

    public void ReplaceAuxi(byte[] auxi)
    {
        if (_writer is null)
            return;
        _file.Position = _auxiOffset;
        _file.Write(auxi);
        _file.Position = _file.Length;
    }

    public void Dispose() => _writer?.Dispose();

    private void WriteWithUnknownLength(byte[] header)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(4), uint.MaxValue);
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(header.Length - 4), uint.MaxValue);
        _file.Write(header);
    }
}
