using System.Globalization;
using System.Xml;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings.Formats.Wav;

/// <summary>SDR Console's <c>auxi</c> chunk: XML in UTF-16, with the facts as attributes of its <c>Definition</c>.</summary>
internal static class XmlAuxi
{
    /// <summary>The binary chunk begins with a year, which is never any of these.</summary>
    public static bool Recognises(ReadOnlySpan<byte> body) =>
        body is [(byte)'<', 0 or (byte)'?' or (byte)'S', ..] or [0xFF, 0xFE, ..];

    public static RecordingFacts Read(byte[] body, RecordingFile file, Container container)
    {
        try
        {
            string text = TextDecoder.Decode(body);
            using var xml = XmlReader.Create(new StringReader(text), new() { DtdProcessing = DtdProcessing.Prohibit });
            if (xml.ReadToFollowing("Definition"))
                return ReadDefinition(xml, container);
        }
        catch (XmlException)
        {
            // The samples do not depend on it.
        }
        file.Warnings.Add($"The auxi chunk of '{file.Name}' is damaged, and is ignored.");
        return new();
    }

    private static RecordingFacts ReadDefinition(XmlReader xml, Container container)
    {
        double? Number(string name) =>
            double.TryParse(xml[name], NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value != 0
                ? value
                : null;

        if (xml["SoftwareName"] is { Length: > 0 } software)
            container.Details.Add(new("Recorder", software));
        if (xml["RadioModel"] is { Length: > 0 } radio)
            container.Details.Add(new("Hardware", radio));
        DateTimeOffset? start = CalendarTime.FromUnixMilliseconds(1000 * Number("UTCSeconds") ?? 0);
        if (start is null && DateTimeOffset.TryParseExact(
            xml["CurrentTimeUTC"], "dd-MM-yyyy HH:mm:ss", CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal,
                out DateTimeOffset time))
            start = time;
        return RecordingFacts.From(
            "the WAV auxi chunk", rateHz: Number("SampleRate"), centerHz: Number("RadioCenterFreq"), start: start);
    }
}
