using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace Sdr.Hardware.Recordings.Writing;

/// <summary>Makes what comes before the samples in WAV or RF64. Each result lasts until the next.</summary>
/// <remarks>
/// Many SDR programs look for <c>fmt </c> at byte 12, which NAudio's writer cannot do together with RF64. So the room for
/// <c>ds64</c> is a <c>JUNK</c> chunk after it, and the two change places when the time comes.
/// </remarks>
/// <param name="encoding">Unsigned 8-bit, wider signed, or float: the types that WAV has.</param>
/// <param name="channels">Two for I/Q.</param>
/// <param name="rateHz">Frames a second.</param>
internal sealed class WavHeader(SampleEncoding encoding, int channels, int rateHz)
{
    public const int ChunkHeaderBytes = 8;

    private const int Ds64Bytes = 28;
    private const ushort IntegerTag = 1, FloatTag = 3;
    private const uint Unknown = uint.MaxValue;

    private readonly int _frameBytes = channels * encoding.Bytes;
    private readonly ArrayBufferWriter<byte> _header = new();

    /// <summary>More chunks, which follow the format.</summary>
    public (string Id, byte[] Body)[] Chunks { get; set; } = [];

    /// <summary>For a stream whose length is not known.</summary>
    public ReadOnlySpan<byte> ForStream() => Make(Unknown, Unknown, hasRoomToGrow: false);

    /// <summary>For samples that are all there already.</summary>
    public ReadOnlySpan<byte> ForClip(int dataBytes) =>
        Make(ForStream().Length - ChunkHeaderBytes + dataBytes, dataBytes, hasRoomToGrow: false);

    /// <summary>For a file that is still growing. The header is as long in either form.</summary>
    public ReadOnlySpan<byte> ForFile(long riffBytes, long dataBytes, bool isRf64) =>
        Make(riffBytes, dataBytes, hasRoomToGrow: !isRf64, isRf64);

    private ReadOnlySpan<byte> Make(long riffBytes, long dataBytes, bool hasRoomToGrow, bool isRf64 = false)
    {
        _header.ResetWrittenCount();
        BeginChunk(isRf64 ? "RF64" : "RIFF", isRf64 ? Unknown : riffBytes);
        _header.Write("WAVE"u8);
        if (isRf64)
            WriteDs64(riffBytes, dataBytes);
        WriteFormat();
        foreach ((string id, byte[] body) in Chunks)
        {
            BeginChunk(id, body.Length);
            _header.Write(body);
        }
        if (hasRoomToGrow)
        {
            BeginChunk("JUNK", Ds64Bytes);
            _header.Write(stackalloc byte[Ds64Bytes]);
        }
        BeginChunk("data", isRf64 ? Unknown : dataBytes);
        return _header.WrittenSpan;
    }

    private void WriteDs64(long riffBytes, long dataBytes)
    {
        const uint TableLength = 0;
        BeginChunk("ds64", Ds64Bytes);
        Put(riffBytes);
        Put(dataBytes);
        Put(dataBytes / _frameBytes);
        Put(TableLength);
    }

    private void WriteFormat()
    {
        const ushort ExtensionBytes = 0;
        BeginChunk("fmt ", encoding.IsFloat ? 18 : 16);
        Put(encoding.IsFloat ? FloatTag : IntegerTag);
        Put((ushort)channels);
        Put(rateHz);
        Put((uint)Math.Min((long)rateHz * _frameBytes, uint.MaxValue));
        Put((ushort)_frameBytes);
        Put((ushort)(8 * encoding.Bytes));
        if (encoding.IsFloat)
            Put(ExtensionBytes);
    }

    private void BeginChunk(string id, long size)
    {
        Encoding.ASCII.GetBytes(id, _header);
        Put((uint)size);
    }

    private void Put<T>(T number) where T : unmanaged => _header.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in number)));
}
