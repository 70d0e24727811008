using System.Text;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings.Writing;

/// <summary>
/// A WAV file whose header is true after every write, and that becomes RF64 as it passes 4 GiB.
/// A pipe gets a header that says "length unknown", since it cannot be gone back to.
/// </summary>
/// <param name="file">Where to write; it stays open.</param>
/// <param name="encoding">Unsigned 8-bit, wider signed, or float: the types that WAV has.</param>
/// <param name="channels">Two for I/Q.</param>
/// <param name="rateHz">The header's rate.</param>
/// <param name="largestRiffBytes">The size beyond which it becomes RF64.</param>
internal sealed class WavOutput(
    OutputFile file, SampleEncoding encoding, int channels, int rateHz, long largestRiffBytes = uint.MaxValue - 1)
{
    private readonly WavHeader _header = new(encoding, channels, rateHz);
    private long _dataBytes;

    /// <summary>More chunks for the header. Once samples are written, only their contents may change.</summary>
    public (string Id, byte[] Body)[] Chunks { get => _header.Chunks; set => _header.Chunks = value; }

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
        long riffBytes = Math.Max(0, file.Length - WavHeader.ChunkHeaderBytes);
        return file.IsFile ? _header.ForFile(riffBytes, _dataBytes, isRf64: riffBytes > largestRiffBytes) : _header.ForStream();
    }
}
