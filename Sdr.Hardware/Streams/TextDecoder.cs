using System.Text;
using System.Text.Unicode;

namespace Sdr.Hardware.Streams;

/// <summary>Reads text as editors, spreadsheets and other programs save it.</summary>
internal static class TextDecoder
{
    /// <summary>Windows-1252, which is what text that is not Unicode most often is.</summary>
    public static Encoding Western => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Whether it is UTF-8, UTF-16 or UTF-32, marked or not.</summary>
    public static bool IsUnicode(ReadOnlySpan<byte> bytes) => UnicodeOf(bytes) is not null;

    /// <summary>The text as UTF-8, without a byte-order mark, padding or DOS's end-of-file mark.</summary>
    /// <param name="bytes">The text.</param>
    /// <param name="codePage">What it is if it is not Unicode; by default <see cref="Western"/>.</param>
    public static ReadOnlyMemory<byte> ToUtf8(byte[] bytes, Encoding? codePage = null)
    {
        Encoding encoding = UnicodeOf(bytes) ?? codePage ?? Western;
        ReadOnlyMemory<byte> text = encoding == Encoding.UTF8 ? bytes : Encoding.Convert(encoding, Encoding.UTF8, bytes);
        while (text.Span.StartsWith(Encoding.UTF8.Preamble))
            text = text[Encoding.UTF8.Preamble.Length..];
        return text.TrimEnd("\0\u001a"u8);
    }

    /// <inheritdoc cref="ToUtf8"/>
    public static string Decode(byte[] bytes, Encoding? codePage = null) => Encoding.UTF8.GetString(ToUtf8(bytes, codePage).Span);

    /// <summary>Without a mark, the zeros beside the first character show its width and byte order.</summary>
    private static Encoding? UnicodeOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [_, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, _, ..] => Encoding.BigEndianUnicode,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
    };
}
