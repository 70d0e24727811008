using System.Globalization;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings.Formats;

/// <summary>
/// A PortaPack's <c>.C16</c> or <c>.C8</c>: bare samples, with lines of <c>key=value</c> in a <c>.TXT</c> beside them.
/// </summary>
internal static class PortapackFormat
{
    private const int MaxTextBytes = 1 << 16;

    public static Container? TryOpen(RecordingFile file)
    {
        if (file.Path is not { } path || !(file.HasExtension(".c16") || file.HasExtension(".c8"))
            || SiblingFiles.Find(Path.ChangeExtension(path, ".TXT")) is not { } textPath)
            return null;
        string name = Path.GetFileName(textPath), text;
        try
        {
            byte[] bytes = file.OpenSibling(SiblingFiles.Confine(textPath, path)).ReadUpTo(0, MaxTextBytes);
            text = TextDecoder.Decode(bytes);
        }
        catch (SdrException failure)
        {
            file.Warnings.Add($"The text file beside '{file.Name}' is ignored. {failure.Message}");
            return null;
        }

        double? Hertz(string key)
        {
            foreach (string line in text.Split('\r', '\n'))
            {
                if (line.Split('=', 2, StringSplitOptions.TrimEntries) is not [var found, var value]
                    || !found.Equals(key, StringComparison.OrdinalIgnoreCase))
                    continue;
                if (double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double hertz)
                    && hertz is >= 0 and <= RecordingFacts.MaxHz)
                    return hertz;
                file.Warnings.Add($"In '{name}', {key} must be in hertz, not '{MetadataText.Shorten(value)}'. It is ignored.");
            }
            return null;
        }

        return new Container(FileFormats.Raw + ", PortaPack", file.Bytes)
        {
            Facts = RecordingFacts.From(name, rateHz: Hertz("sample_rate"), centerHz: Hertz("center_frequency")),
        };
    }
}
