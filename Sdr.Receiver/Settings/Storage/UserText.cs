using System.Text;
using System.Text.Unicode;
using Sdr.Hardware;

namespace Sdr.Receiver.Settings.Storage;

/// <summary>Reads text files as editors and spreadsheets save them.</summary>
internal static class UserText
{
    public const int MostBytes = 8_000_000;

    /// <summary>The whole of a file or a pipe, refused as soon as it passes the limit.</summary>
    public static byte[] ReadBytes(Stream stream, string name)
    {
        using var contents = new MemoryStream();
        Span<byte> buffer = stackalloc byte[1 << 14];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            contents.Write(buffer[..count]);
            if (contents.Length > MostBytes)
                throw new SdrException(
                    $"{name} is larger than the limit of {Quantity.FormatBytes(MostBytes)}. Split it, or take entries out.");
        }
        return contents.ToArray();
    }

    /// <summary>The text, with every line ended by a line feed, if it is UTF-8, UTF-16 or UTF-32; otherwise null.</summary>
    public static string? DecodeUnicode(ReadOnlySpan<byte> bytes)
    {
        Encoding? encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
        };
        return encoding is null ? null : Tidy(encoding.GetString(bytes));
    }

    /// <summary>Drops the byte-order mark and DOS's end-of-file mark, and ends every line with a line feed.</summary>
    public static string Tidy(string text) =>
        text.TrimStart('\uFEFF').TrimEnd('\u001A', '\0')
            .Replace("\r\r\n", "\n", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');

    /// <summary>The number of the first line that is not UTF-8.</summary>
    public static int FirstForeignLine(ReadOnlySpan<byte> bytes)
    {
        Utf8.ToUtf16(bytes, new char[bytes.Length], out int validBytes, out _, replaceInvalidSequences: false);
        return 1 + bytes[..validBytes].Count((byte)'\n');
    }

    /// <summary>
    /// A value as it would be typed again: without the padding, no-break spaces and loose accents that exporting leaves.
    /// </summary>
    public static string Trim(string value) => Accents.Compose(value).Replace('\u00A0', ' ').Replace('\0', ' ').Trim();

    /// <summary>A value to quote in a message: plain, and cut short if it is long.</summary>
    public static string Quote(string value)
    {
        const int MostCharacters = 40;
        return $"'{PlainText.From(value.Length > MostCharacters ? value[..MostCharacters] + "…" : value)}'";
    }
}

/// <summary>Something on one line of a file cannot be read. The message names the cause and the cure.</summary>
internal sealed class LineException(int line, string message) : Exception(message)
{
    public string Describe(string path) => $"{path}, line {line}: {Message}";
}
