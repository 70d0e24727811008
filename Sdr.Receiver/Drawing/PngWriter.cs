using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Sdr.Receiver.Drawing;

/// <summary>Writes 8-bit RGB PNG. Rows are not filtered: a noisy picture in few colours packs smaller so.</summary>
internal static class PngWriter
{
    private const byte BitDepth = 8, TrueColor = 2, NoFilter = 0;

    public static void Write(Bitmap bitmap, Stream output)
    {
        byte[] header = [0, 0, 0, 0, 0, 0, 0, 0, BitDepth, TrueColor, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, bitmap.Width);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(4), bitmap.Height);

        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            for (int y = 0; y < bitmap.Height; y++)
            {
                deflate.WriteByte(NoFilter);
                deflate.Write(MemoryMarshal.AsBytes(bitmap.Row(y)));
            }
        }
        output.Write([0x89, .. "PNG\r\n\u001a\n"u8]);
        WriteChunk(output, "IHDR"u8, header);
        WriteChunk(output, "IDAT"u8, packed.ToArray());
        WriteChunk(output, "IEND"u8, []);
    }

    private static void WriteChunk(Stream output, ReadOnlySpan<byte> type, ReadOnlySpan<byte> body)
    {
        byte[] chunk = [0, 0, 0, 0, .. type, .. body, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(chunk, body.Length);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^4), Crc32.HashToUInt32(chunk.AsSpan(4..^4)));
        output.Write(chunk);
    }
}
