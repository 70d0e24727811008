using System.Text;
using System.Text.Unicode;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings.Formats;

/// <summary>Reads metadata as editors and other programs save it.</summary>
internal static class MetadataText
{
    private const int MaxBytes = 64 << 20;

    /// <summary>The whole of a file, as UTF-8.</summary>
    public static ReadOnlyMemory<byte> Read(ByteSource source, string name)
    {
        using var text = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int count; (count = source.Read(text.Length, block, 1, CancellationToken.None)) > 0;)
        {
            if (Math.Max(source.Length ?? 0, text.Length + count) > MaxBytes)
                throw new SdrException(
                    $"'{name}' is larger than the {MaxBytes >> 20} MiB allowed for metadata. Check that it is not the data.");
            text.Write(block, 0, count);
        }
        return ToUtf8(text.ToArray());
    }

    /// <summary>As much of a value as a message should quote.</summary>
    public static string Shorten(string value) => value[..Math.Min(40, value.Length)];

    /// <summary>Takes UTF-8, 16 or 32, marked or not. Other text is taken for Windows-1252; only free text can differ.</summary>
    public static ReadOnlyMemory<byte> ToUtf8(byte[] bytes)
    {
        Encoding? encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [_, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, _, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? null : CodePagesEncodingProvider.Instance.GetEncoding(1252),
        };
        ReadOnlyMemory<byte> text = encoding is null ? bytes : Encoding.Convert(encoding, Encoding.UTF8, bytes);
        while (text.Span.StartsWith(Encoding.UTF8.Preamble))
            text = text[Encoding.UTF8.Preamble.Length..];
        return text.TrimEnd("\0\u001a"u8);
    }
}
