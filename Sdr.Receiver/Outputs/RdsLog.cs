using System.Globalization;
using System.Text.Json;
using Sdr.Dsp.Rds;

namespace Sdr.Receiver.Outputs;

/// <summary>Writes one JSON line for each RDS group, with redsea's key names.</summary>
/// <param name="output">Where the lines go. It is disposed with the log.</param>
/// <param name="isRbds">Whether North America's programme types and call signs apply.</param>
internal sealed class RdsLog(Stream output, bool isRbds) : IDisposable
{
    private readonly JsonLines _lines = new(output);

    /// <param name="group">The group.</param>
    /// <param name="station">What is certain of the station, this group included.</param>
    /// <param name="frequencyHz">Tells stations apart, where the log is of several.</param>
    public void Write(RdsGroup group, RdsStation? station, double? frequencyHz = null)
    {
        Utf8JsonWriter json = _lines.Begin();
        if (frequencyHz is { } hertz)
            json.WriteNumber("frequency", (long)Math.Round(hertz));
        if (group.Pi is { } pi)
        {
            json.WriteString("pi", JsonLines.PiText(pi));
            if (isRbds && CallSign.FromPi(pi) is { } callSign)
                json.WriteString("callsign", callSign);
        }
        if (group is { Type: { } type, ProgrammeType: { } programmeType, TrafficProgramme: { } hasTraffic })
        {
            json.WriteString("group", string.Create(CultureInfo.InvariantCulture, $"{type}{(group.IsVersionB ? 'B' : 'A')}"));
            json.WriteString("prog_type", ProgrammeTypes.Name(programmeType, isRbds));
            json.WriteBoolean("tp", hasTraffic);
        }
        if (group.TrafficAnnouncement is { } isAnnouncing)
            json.WriteBoolean("ta", isAnnouncing);
        if (station is not null && station.Pi == group.Pi)
            WriteCertainFields(json, group, station);
        json.WriteString("raw_data", $"{Hex(group.A)} {Hex(group.B)} {Hex(group.C)} {Hex(group.D)}");
        _lines.End();
    }

    public void Dispose()
    {
        _lines.Dispose();
        output.Dispose();
    }

    private static void WriteCertainFields(Utf8JsonWriter json, RdsGroup group, RdsStation station)
    {
        if (group.Type == RdsGroup.BasicTuningType && station.Name is { } name)
            json.WriteString("ps", name);
        if (group.Type == RdsGroup.BasicTuningType && station.AlternativeFrequenciesHz.Count > 0)
        {
            json.WriteStartArray("alt_frequencies");
            foreach (double frequencyHz in station.AlternativeFrequenciesHz)
                json.WriteNumberValue(frequencyHz);
            json.WriteEndArray();
        }
        if (group.Type == RdsGroup.RadioTextType && station.RadioText is { } text)
            json.WriteString("radiotext", text);
        if (group.ClockTime is { } time && time == station.ClockTime)
        {
            string format = time.Offset == TimeSpan.Zero ? "yyyy-MM-ddTHH:mm:ss'Z'" : "yyyy-MM-ddTHH:mm:sszzz";
            json.WriteString("clock_time", time.ToString(format, CultureInfo.InvariantCulture));
        }
    }

    private static string Hex(ushort? block) => block?.ToString("X4", CultureInfo.InvariantCulture) ?? "----";
}
