using System.Globalization;
using System.Text;
using Sdr.Hardware.Streams;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Sdr.Hardware.Recordings.Formats;

/// <summary>
/// NumPy's <c>.npy</c>: a Python dictionary with the array's type, order and shape, then the array. It holds no rate.
/// </summary>
internal static class NumpyFormat
{
    private const int MaxHeaderBytes = 1 << 16;

    public static Container? TryOpen(RecordingFile file) =>
        file.Head is [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', _, _, _, _, _, _, ..] ? Open(file) : null;

    private static Container Open(RecordingFile file)
    {
        ReadOnlySpan<byte> head = file.Head;
        (int start, long length) =
            head[6] == 1 ? (10, ReadUInt16LittleEndian(head[8..])) : (12, ReadUInt32LittleEndian(head[8..]));
        string header = length <= MaxHeaderBytes ? Encoding.Latin1.GetString(file.Bytes.ReadUpTo(start, (int)length)) : "";
        if (ValueOf(header, "shape", '(', ')') is not { } shape || ParseShape(shape) is not { } sizes)
            throw new SdrException($"The NumPy header of '{file.Name}' is damaged. Save the array again.");

        string dtype = ValueOf(header, "descr", '\'', '\'') ?? "";
        SampleFormat stated = TypeOf(dtype) ?? throw Unsupported(file, "whose elements are not samples");
        if (file.Overrides.Format is { } asked && asked.Encoding != stated.Encoding)
            throw new SdrException($"'{file.Name}' is a NumPy array of {stated}, not {asked}. Leave out --format.");

        // The axis that varies fastest in the file holds I and Q, or the channels; the other is time.
        sizes.RemoveAll(size => size == 1);
        if (header.Contains("True", StringComparison.Ordinal))
            sizes.Reverse();
        long columns = sizes.Count > 1 ? sizes[^1] : 1;
        if (sizes.Count > 2 || columns > Container.MaxChannels || (sizes.Count == 2 && columns > sizes[0]))
            throw Unsupported(file, $"of shape ({MetadataText.Shorten(shape)}), not one with a row for each sample");

        bool arePairs = !stated.IsComplex && (file.Overrides.Format?.IsComplex ?? columns == 2) && columns % 2 == 0;
        return new Container("NumPy", new SliceSource(file.Bytes, start + length))
        {
            Facts = RecordingFacts.From("the NumPy header", stated with { IsComplex = stated.IsComplex || arePairs }),
            Channels = (int)Math.Max(1, arePairs ? columns / 2 : columns),
            IsBigEndian = dtype.StartsWith('>'),
        };
    }

    private static SdrException Unsupported(RecordingFile file, string problem) =>
        new($"'{file.Name}' is a NumPy array {problem}. Save one run of I/Q: numpy.save(NAME, x.astype('complex64').ravel())");

    /// <summary>The text between the delimiters that come straight after a key; null if something else does.</summary>
    private static string? ValueOf(string header, string key, char open, char close)
    {
        int at = header.IndexOf($"'{key}':", StringComparison.Ordinal);
        string rest = at < 0 ? "" : header[(at + key.Length + 3)..].TrimStart();
        return rest.StartsWith(open) && rest.IndexOf(close, 1) is > 0 and int end ? rest[1..end] : null;
    }

    private static List<long>? ParseShape(string shape)
    {
        var sizes = new List<long>();
        foreach (string word in shape.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            // Python 2 ends a long integer with L.
            if (!long.TryParse(word.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out long size))
                return null;
            sizes.Add(size);
        }
        return sizes;
    }

    private static SampleFormat? TypeOf(string dtype) => SampleFormat.Find(dtype.TrimStart('<', '>', '|', '=') switch
    {
        "c8" => "cf32",
        "c16" => "cf64",
        [var kind and ('f' or 'i' or 'u'), var bytes and >= '1' and <= '8'] =>
            $"r{(kind == 'i' ? 's' : kind)}{8 * (bytes - '0')}",
        _ => "",
    });
}
