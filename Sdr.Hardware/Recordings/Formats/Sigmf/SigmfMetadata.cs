using System.Globalization;
using System.Text.Json;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings.Formats.Sigmf;

/// <summary>The contents of a <c>.sigmf-meta</c> file, with sample indices counted from the start of the data file.</summary>
internal sealed class SigmfMetadata
{
    private const int MaxNesting = 32;

    /// <summary>Extensions that are understood here, or that only describe a recording.</summary>
    private static readonly string[] HarmlessExtensions =
        [SigmfNames.OwnExtension, "adsb", "antenna", "capture_details", "sdrangel", "signal", "spatial", "traceability", "wifi"];

    private readonly bool _isMetadataOnly;

    private SigmfMetadata(SigmfObject root, string name)
    {
        Name = name;
        SigmfObject global = root.TakeObject("global");
        RefuseUnknownExtensions(global);
        Datatype = global.TakeText("core:datatype");
        try
        {
            SampleRateHz = global.TakeNumber("core:sample_rate", 0, RecordingFacts.MaxHz);
        }
        catch (SdrException failure)
        {
            // The rate is then unknown, which --rate can cure.
            Warnings.Add(failure.Message);
        }
        Channels = (int)(global.TakeCount("core:num_channels", 1, Container.MaxChannels) ?? 1);
        TrailingBytes = global.TakeCount("core:trailing_bytes") ?? 0;
        Sha512 = global.TakeText("core:sha512")?.Trim();
        _isMetadataOnly = global.TakeFlag("core:metadata_only") ?? false;
        Dataset = global.TakeText("core:dataset") is { Length: > 0 } dataset ? dataset : null;
        if (Dataset is not null && !SiblingFiles.IsBareName(Dataset))
            throw new SdrException(
                $"core:dataset in '{name}' leads outside its folder. Put the data beside it, and give the bare file name.");

        // This key is not copied to outputs, since their samples are scaled to the full 32 bits.
        Is24BitInWords = global.TakeText("sdrangel:rx_bits") == "24";

        long offset = ReadCaptures(root, global.TakeCount("core:offset") ?? 0);
        if (SampleRateHz is null or 0 && Rates.Count > 0)
            SampleRateHz = Rates[0].RateHz;
        ReadAnnotations(root, offset);
        foreach ((string label, string key) in (ReadOnlySpan<(string, string)>)
            [("Recorder", "core:recorder"), ("Hardware", "core:hw"), ("Author", "core:author"),
                ("Description", "core:description")])
        {
            if (global.PeekText(key) is { Length: > 0 } text)
                Details.Add(new(label, text));
        }
        global.Drop("core:version");
        Fields = global.Rest();
    }

    public string Name { get; }

    public string? Datatype { get; }

    public double? SampleRateHz { get; }

    /// <summary>SDRangel gives each capture a rate. This holds the first, and each that differs from the one before.</summary>
    public List<(long Start, double RateHz)> Rates { get; } = [];

    /// <summary>Whether 32-bit integers have their full scale at 2^23, as SDRangel's do.</summary>
    public bool Is24BitInWords { get; }

    public int Channels { get; }

    /// <summary>The bare name of a non-conforming data file.</summary>
    public string? Dataset { get; }

    public long TrailingBytes { get; }

    public string? Sha512 { get; }

    /// <summary>In rising order, each with the bytes to skip before it.</summary>
    public List<(Segment Segment, long HeaderBytes)> Captures { get; } = [];

    public List<Annotation> Annotations { get; } = [];

    public IReadOnlyList<MetadataField> Fields { get; }

    public List<Detail> Details { get; } = [];

    public List<string> Warnings { get; } = [];

    public static SigmfMetadata Read(ByteSource source, string name) => Parse(MetadataText.Read(source, name), name);

    public static SigmfMetadata Parse(ReadOnlyMemory<byte> utf8, string name)
    {
        try
        {
            using var document = JsonDocument.Parse(
                utf8, new() { MaxDepth = MaxNesting, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            return new(new SigmfObject(document.RootElement, "the whole text", name), name);
        }
        catch (JsonException failure)
        {
            if (utf8.IsEmpty)
                throw new SdrException($"'{name}' is empty. Copy it again, or remove it and pass --format and --rate.", failure);
            bool isTooDeep = failure.Message.Contains("depth", StringComparison.Ordinal)
                && failure.Message.Contains("maximum", StringComparison.Ordinal);
            throw new SdrException(
                $"'{name}' is {(isTooDeep ? $"nested more than {MaxNesting} deep" : "not valid JSON in UTF-8")}. " +
                $"Correct line {failure.LineNumber + 1}, near column {failure.BytePositionInLine + 1}.", failure);
        }
        catch (InvalidOperationException failure)
        {
            throw new SdrException($"'{name}' holds a \\u escape that is half a character. Correct it there.", failure);
        }
    }

    public SdrException MissingData(string dataName) => new(_isMetadataOnly
        ? $"'{Name}' is metadata only: it was published without samples. Fetch '{dataName}' and put it in the same folder."
        : $"The samples of '{Name}' are missing. Put '{dataName}' in the same folder.");

    private void RefuseUnknownExtensions(SigmfObject global)
    {
        // Before version 1.0 this was a map from names to versions, which has no "optional" key.
        foreach (SigmfObject extension in global.PeekList("core:extensions"))
        {
            string? name = extension.TakeText("name");
            if (extension.TakeFlag("optional") == false && !HarmlessExtensions.Contains(name))
            {
                throw new SdrException($"'{Name}' needs the SigMF extension '{name}', which is not supported. " +
                    "To read the samples anyway, set its \"optional\" to true.");
            }
        }
    }

    /// <summary>
    /// Returns the offset that was subtracted from each index: writers differ on whether indices include <c>core:offset</c>.
    /// </summary>
    private long ReadCaptures(SigmfObject root, long offset)
    {
        var captures = root.TakeList("captures")
            .Select(capture => (Start: capture.TakeCount("core:sample_start") ?? 0, Keys: capture))
            .OrderBy(capture => capture.Start).ToList();
        if (captures.Count > 0 && captures[0].Start < offset)
            offset = 0;

        long? lostSoFar = null;
        foreach ((long start, SigmfObject keys) in captures)
        {
            long lead = (keys.TakeCount("core:global_index", max: 4e18) ?? start) - start;
            long lost = Math.Max(0, lead - (lostSoFar ?? lead));
            lostSoFar = (lostSoFar ?? lead) + lost;
            long headerBytes = keys.TakeCount("core:header_bytes") ?? 0;
            HeardStation? station = keys.TakeHertz(SigmfNames.StationFrequency) is double stationHz
                ? new(stationHz, keys.TakeText(SigmfNames.StationMode))
                : null;
            if (double.TryParse(keys.PeekText("sdrangel:sample_rate"), CultureInfo.InvariantCulture, out double rateHz)
                && rateHz is >= RecordingFacts.MinRateHz and <= RecordingFacts.MaxHz
                && (Rates.Count == 0 || Rates[^1].RateHz != rateHz))
                Rates.Add((start - offset, rateHz));
            double? centerHz = keys.TakeHertz("core:frequency");
            DateTimeOffset? time = ReadTime(keys.TakeText("core:datetime"));
            var segment = new Segment(start - offset, centerHz, time, lost, keys.Rest()) { Station = station };
            Captures.Add((segment, headerBytes));
        }
        return offset;
    }

    /// <summary>A faulty annotation is no reason to refuse the samples.</summary>
    private void ReadAnnotations(SigmfObject root, long offset)
    {
        try
        {
            foreach (SigmfObject keys in root.TakeList("annotations"))
            {
                if (keys.TakeCount("core:sample_start") is long start)
                {
                    Annotations.Add(new(Math.Max(0, start - offset), keys.TakeCount("core:sample_count"),
                        keys.TakeHertz("core:freq_lower_edge"), keys.TakeHertz("core:freq_upper_edge"), keys.Rest()));
                }
            }
        }
        catch (SdrException failure)
        {
            Warnings.Add($"{failure.Message} Annotations from that one on are ignored.");
        }
    }

    private DateTimeOffset? ReadTime(string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;
        text = text.Trim();
        bool isLeapSecond = text.Length >= 19 && text.AsSpan(16).StartsWith(":60");
        string ordinary = isLeapSecond ? $"{text[..17]}59{text[19..]}" : text;
        if (text is [_, _, _, _, '-', _, _, '-', ..]
            && DateTimeOffset.TryParse(ordinary, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            && time.Year is > 1 and < 9999)
            return isLeapSecond ? time.AddSeconds(1) : time;

        if (Warnings.Count == 0)
            Warnings.Add($"core:datetime '{MetadataText.Shorten(text)}' in '{Name}' is not like 2024-03-05T14:09:30Z, " +
                "and is ignored.");
        return null;
    }
}
