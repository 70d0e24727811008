using System.Globalization;
using System.Text.Json;
using Sdr.Hardware;
using Sdr.Hardware.Recordings;
using Sdr.Hardware.Recordings.Formats;
using static System.FormattableString;

namespace Sdr.Receiver.Files;

/// <summary>All that is known of a recording, for people and as JSON.</summary>
internal sealed class RecordingReport(Recording recording, SampleSurvey survey)
{
    private const int LabelWidth = 13, ValueWidth = 30, MostSegmentsShown = 12, LongestText = 400;
    private const double WorryingClippedShare = 0.001;

    private readonly RecordingFacts _facts = recording.Facts;
    private readonly double? _rateHz = recording.Facts.SampleRateHz?.Value;

    public IEnumerable<string> Warnings
    {
        get
        {
            foreach (string warning in recording.Warnings)
                yield return warning;
            if (_rateHz is null)
                yield return recording.UnknownRateAdvice;
            if (survey.Hash == HashState.Mismatch)
                yield return "The samples do not match the SHA-512 in their metadata: they are damaged, cut short or edited.";
            if (survey.ClippedShare > WorryingClippedShare && !IsFloat)
                yield return $"{Percent(survey.ClippedShare)} of the samples are clipped. Record with less gain.";
        }
    }

    private bool IsFloat => recording.Format.Encoding.IsFloat;

    private int Gaps => recording.Segments.Count(segment => segment.LostBefore > 0);

    private long LostSamples => recording.Segments.Sum(segment => segment.LostBefore);

    public static string TimeText(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss.FFFFFF 'UTC'", CultureInfo.InvariantCulture) ?? "unknown";

    public void WriteText(TextWriter output)
    {
        void Line(string label, string value, string? origin = null) =>
            output.WriteLine(
                PlainText.From($"{label,-LabelWidth}{(origin is null ? value : $"{value,-ValueWidth} from {origin}")}"));

        Container container = recording.Container;
        Line("File", $"{recording.Name} ({container.Kind})");
        string kind = (recording.Format.IsComplex ? "I/Q" : "real") + (container.IsBigEndian ? ", big-endian" : "");
        Line("Format", $"{recording.Format} ({kind})", _facts.Format!.Origin);
        string rate = _rateHz is double rateHz ? Quantity.FormatRate(rateHz) : "unknown: pass --rate";
        Line("Sample rate", rate, _facts.SampleRateHz?.Origin);
        Line("Centre", CenterText(_facts.CenterHz?.Value), _facts.CenterHz?.Origin);
        Line("Start", TimeText(recording.StartTime), _facts.StartTime?.Origin);
        Line("Length", survey.SampleCount is long count ? Amount(count) : "unknown");
        if (container.Channels > 1)
            Line("Channels", $"{container.Channels}; this is channel {recording.ChannelIndex}");
        if (recording.Segments[0].Station is { } station)
            Line("Station", Describe(station));
        foreach (Detail detail in container.Details)
            Line(detail.Label, detail.Text.Length > LongestText ? detail.Text[..LongestText] + "..." : detail.Text);
        if (container.Annotations.Count > 0)
            Line("Annotations", $"{container.Annotations.Count}");

        output.WriteLine();
        foreach ((string label, string value) in Measurements())
            Line(label, value);
        if (recording.Segments.Count > 1)
            WriteSegments(output);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("format", recording.Format.Name);
        json.WriteNumberOrNull("sample_rate", _rateHz);
        json.WriteNumberOrNull("center_frequency", _facts.CenterHz?.Value);
        json.WriteNumberOrNull("samples", survey.SampleCount);
        json.WriteNumberOrNull("duration", survey.SampleCount / _rateHz);
        Write(json, "start_time", recording.StartTime);
        json.WriteString("container", recording.Container.Kind);
        json.WriteNumber("channels", recording.Container.Channels);
        json.WriteNumberOrNull("station_frequency", recording.Segments[0].Station?.FrequencyHz);

        json.WriteStartObject("origins");
        json.WriteString("format", _facts.Format?.Origin);
        json.WriteString("sample_rate", _facts.SampleRateHz?.Origin);
        json.WriteString("center_frequency", _facts.CenterHz?.Origin);
        json.WriteString("start_time", _facts.StartTime?.Origin);
        json.WriteEndObject();

        json.WriteNumber("measured_samples", survey.MeasuredSamples);
        json.WriteNumberOrNull("level_dbfs", Rounded(survey.LevelDbfs));
        json.WriteNumberOrNull("peak_dbfs", Rounded(survey.PeakDbfs));
        json.WriteNumber("clipped_samples", survey.ClippedSamples);
        json.WriteNumber("invalid_samples", survey.InvalidSamples);
        json.WriteNumberOrNull("dc_i", Math.Round(survey.DcI, 7));
        json.WriteNumberOrNull("dc_q", Math.Round(survey.DcQ, 7));
        json.WriteNumber("gaps", Gaps);
        json.WriteNumber("lost_samples", LostSamples);
        json.WriteString("sha512", survey.Hash == HashState.Absent ? null : survey.Hash.ToString().ToLowerInvariant());

        json.WriteStartArray("segments");
        foreach (Segment segment in recording.Segments)
        {
            json.WriteStartObject();
            json.WriteNumber("sample_start", segment.Start);
            json.WriteNumberOrNull("center_frequency", segment.CenterHz);
            json.WriteNumberOrNull("station_frequency", segment.Station?.FrequencyHz);
            Write(json, "start_time", segment.Time);
            json.WriteNumber("lost_samples", segment.LostBefore);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteStartArray("warnings");
        foreach (string warning in Warnings)
            json.WriteStringValue(PlainText.From(warning));
        json.WriteEndArray();
    }

    private IEnumerable<(string Label, string Value)> Measurements()
    {
        yield return ("Level", survey.LevelDbfs is double level
            ? Invariant($"{level:0.0} dBFS, peak {survey.PeakDbfs:0.0} dBFS")
            : "silent: every sample is zero");
        yield return ("Clipping", survey.ClippedSamples == 0 ? "none"
            : $"{Percent(survey.ClippedShare)} of the samples {(IsFloat ? "reach 1.0, as floats may" : "are at full scale")}");
        yield return ("DC", survey.DcDbfs is not double dc ? "none"
            : Invariant($"{dc:0.0} dBFS ")
                + (recording.Format.IsComplex ? $"(I {Signed(survey.DcI)}, Q {Signed(survey.DcQ)})" : $"({Signed(survey.DcI)})"));
        yield return ("Gaps", Gaps == 0 ? "none marked" : $"{Gaps}, missing {Amount(LostSamples)}");
        if (survey.InvalidSamples > 0)
            yield return ("Invalid", $"{survey.InvalidSamples} samples are NaN, infinite or huge");
        if (survey.Hash != HashState.Absent)
            yield return ("SHA-512", survey.Hash switch
            {
                HashState.Match => "matches",
                HashState.Mismatch => "DOES NOT MATCH",
                _ => "not checked; --full does",
            });
        if (survey.IsSampled)
            yield return ("Measured", $"{Amount(survey.MeasuredSamples)} in all; --full reads every sample");
        else if (survey.MeasuredSamples != survey.SampleCount)
            yield return ("Measured", Amount(survey.MeasuredSamples));
    }

    private void WriteSegments(TextWriter output)
    {
        bool namesStations = recording.Segments.Any(segment => segment.Station is not null);
        void Row(string number, string from, string center, string station, string time, string missing) => output.WriteLine(
            PlainText.From($"{number,-9}{from,-14}{center,-20}{(namesStations ? $"{station,-24}" : "")}{time,-32}{missing}"));

        output.WriteLine();
        Row("Segment", _rateHz is null ? "From sample" : "From", "Centre", "Station", "Time", "Missing before it");
        foreach ((int index, Segment segment) in recording.Segments.Take(MostSegmentsShown).Index())
        {
            string from = _rateHz is double rateHz ? Seconds(segment.Start / rateHz) : $"{segment.Start}";
            string missing = segment.LostBefore > 0 ? Amount(segment.LostBefore) : "-";
            Row($"{index + 1}", from, CenterText(segment.CenterHz), Describe(segment.Station), TimeText(segment.Time), missing);
        }
        if (recording.Segments.Count > MostSegmentsShown)
            output.WriteLine($"... and {recording.Segments.Count - MostSegmentsShown} more; --json lists them all.");
    }

    private static string CenterText(double? centerHz) => centerHz is double known ? Quantity.FormatFrequency(known) : "unknown";

    private static string Describe(HeardStation? station) =>
        station is null ? "-" : $"{Quantity.FormatFrequency(station.FrequencyHz)} {station.Mode}".TrimEnd();

    private string Amount(long samples) =>
        _rateHz is double rateHz ? $"{Seconds(samples / rateHz)} ({samples} samples)" : $"{samples} samples";

    private static string Seconds(double seconds) =>
        seconds is >= 600 and < 1e9
            ? Quantity.FormatTime(seconds)
            : Quantity.FormatNumber(Math.Round(seconds, seconds < 0.01 ? 6 : 3)) + " s";

    private static string Percent(double share) => share < 1e-5 ? "under 0.001 %" : Invariant($"{100 * share:0.###} %");

    private static string Signed(double value) => Invariant($"{value:+0.0000;-0.0000;0.0000}");

    private static double? Rounded(double? decibels) => decibels is double value ? Math.Round(value, 2) : null;

    private static void Write(Utf8JsonWriter json, string key, DateTimeOffset? time)
    {
        if (time is { } known)
            json.WriteString(key, known.UtcDateTime);
        else
            json.WriteNull(key);
    }
}
