using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings.Writing;

/// <summary>
/// A WAV file whose header is true after every write, and that becomes RF64 as it passes 4 GiB.
/// A pipe gets a header that says "length unknown", since it cannot be gone back to.
/// </summary>
/// <remarks>
/// Many SDR programs look for <c>fmt </c> at byte 12, which NAudio's writer cannot do together with RF64. So the room for
/// <c>ds64</c> is a <c>JUNK</c> chunk after it, and the two change places when the time comes.
/// </remarks>
/// <param name="file">Where to write; it stays open.</param>
/// <param name="encoding">Unsigned 8-bit, wider signed, or float: the types that WAV has.</param>
/// <param name="channels">Two for I/Q.</param>
/// <param name="rateHz">The header's rate.</param>
/// <param name="largestRiffBytes">The size beyond which it becomes RF64.</param>
internal sealed class WavOutput(
    OutputFile file, SampleEncoding encoding, int channels, int rateHz, long largestRiffBytes = uint.MaxValue - 1)
{
    private const int ChunkHeaderBytes = 8, Ds64Bytes = 28;
    private const ushort IntegerTag = 1, FloatTag = 3;
    private const uint Unknown = uint.MaxValue;

    private readonly int _frameBytes = channels * encoding.Bytes;
    private readonly ArrayBufferWriter<byte> _header = new();
    private long _dataBytes;

    /// <summary>More chunks for the header. Once samples are written, only their contents may change.</summary>
    public (string Id, byte[] Body)[] Chunks { get; set; } = [];

    /// <summary>Zero until samples are written.</summary>
    public long HeaderBytes { get; private set; }

    /// <summary>A list of INFO that holds one comment, which audio tools show.</summary>
    public static (string Id, byte[] Body) CommentChunk(string comment)
    {
        byte[] text = Encoding.UTF8.GetBytes(comment), padding = new byte[2 - text.Length % 2];
        return ("LIST", [.. "INFOICMT"u8, .. BitConverter.GetBytes(text.Length + padding.Length), .. text, .. padding]);
    }

    public void Write(ReadOnlySpan<byte> frames)
    {
        if (HeaderBytes == 0)
        {
            file.Write(Header());
            HeaderBytes = file.Length;
        }
        file.Write(frames);
        _dataBytes += frames.Length;
        if (file.IsFile)
            file.Replace(0, Header());
    }

    /// <summary>Takes in any change to the chunks, and pads the samples to an even length as RIFF asks.</summary>
    public void Finish()
    {
        if (!file.IsFile || _dataBytes == 0)
            return;
        if (_dataBytes % 2 == 1)
            file.Write([0]);
        file.Replace(0, Header());
    }

    private ReadOnlySpan<byte> Header()
    {
        long riffBytes = Math.Max(0, file.Length - ChunkHeaderBytes);
        bool isRf64 = file.IsFile && riffBytes > largestRiffBytes, holdsSizes = file.IsFile && !isRf64;
        _header.ResetWrittenCount();

        BeginChunk(isRf64 ? "RF64" : "RIFF", holdsSizes ? riffBytes : Unknown);
        _header.Write("WAVE"u8);
        if (isRf64)
            WriteDs64(riffBytes);
        WriteFormat();
        foreach ((string id, byte[] body) in Chunks)
        {
            BeginChunk(id, body.Length);
            _header.Write(body);
        }
        if (holdsSizes)
        {
            BeginChunk("JUNK", Ds64Bytes);
            _header.Write(stackalloc byte[Ds64Bytes]);
        }
        BeginChunk("data", holdsSizes ? _dataBytes : Unknown);
        return _header.WrittenSpan;
    }

    private void WriteDs64(long riffBytes)
    {
        const uint TableLength = 0;
        BeginChunk("ds64", Ds64Bytes);
        Put(riffBytes);
        Put(_dataBytes);
        Put(_dataBytes / _frameBytes);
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
