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
        return TextDecoder.ToUtf8(text.ToArray());
    }

    /// <summary>As much of a value as a message should quote.</summary>
    public static string Shorten(string value) => value[..Math.Min(40, value.Length)];
}
