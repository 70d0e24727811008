using System.Globalization;
using System.Text.Json;
using Sdr.Dsp.Finding;
using Sdr.Dsp.Rds;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Commands.Reporting;

/// <summary>Prints stations for people, or as one JSON line each.</summary>
internal static class StationTable
{
    public static void Print(IReadOnlyList<Station> stations, bool asJson, bool isRbds)
    {
        if (asJson)
        {
            using Stream output = new StandardOutput();
            using var lines = new JsonLines(output);
            foreach (Station station in stations)
                WriteJson(lines, station);
        }
        else if (stations.Count > 0)
        {
            Console.WriteLine(Row("Frequency", "Mode", "SNR", "Sound", "PI", "Name"));
            foreach (Station station in stations)
                Console.WriteLine(Row(station, isRbds));
        }
    }

    private static void WriteJson(JsonLines lines, Station station)
    {
        Utf8JsonWriter json = lines.Begin();
        json.WriteNumber("frequency", (long)Math.Round(station.FrequencyHz));
        json.WriteString("mode", station.Mode.Name);
        json.WriteNumberOrNull("snr_db", Math.Round(station.SnrDb, 1));
        json.WriteBoolean("stereo", station.IsStereo);
        json.WriteString("pi", station.Pi is { } pi ? JsonLines.PiText(pi) : null);
        json.WriteString("ps", station.Name);
        json.WriteNumberOrNull("stereo_width", station.IsStereo ? Math.Round(station.StereoWidth ?? double.NaN, 2) : 0);
        lines.End();
    }

    private static string Row(Station station, bool isRbds)
    {
        string? callSign = isRbds && station.Pi is { } pi ? CallSign.FromPi(pi) : null;
        return Row(
            Quantity.FormatFrequency(station.FrequencyHz), station.Mode.Name,
            station.SnrDb.ToString("0 dB", CultureInfo.InvariantCulture),
            station.IsStereo ? StereoLabel.For(station.StereoWidth ?? 1) : "mono",
                station.Pi?.ToString("X4", CultureInfo.InvariantCulture) ?? "",
            $"{PlainText.From(station.Name ?? ""),-8}  {callSign}");
    }

    private static string Row(string frequency, string mode, string snr, string sound, string pi, string name) =>
        $"{frequency,16}  {mode,-4}  {snr,6}  {sound,-10}  {pi,-4}  {name}".TrimEnd();
}
