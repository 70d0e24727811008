using System.Text;
using System.Text.Unicode;
using Sdr.Hardware;
using Sdr.Hardware.Streams;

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
    public static string? DecodeUnicode(byte[] bytes) => TextDecoder.IsUnicode(bytes) ? Decode(bytes) : null;

    /// <summary>The text, with every line ended by a line feed. What is not Unicode is read in a code page.</summary>
    public static string Decode(byte[] bytes, Encoding? codePage = null) => TextDecoder.Decode(bytes, codePage)
        .Replace("\r\r\n", "\n", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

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
