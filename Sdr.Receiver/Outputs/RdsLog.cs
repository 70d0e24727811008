using System.Globalization;
using System.Text.Json;
using Sdr.Dsp.Rds;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Outputs;

/// <summary>Writes one JSON line for each RDS group, with redsea's key names.</summary>
/// <param name="file">It is published with the first block, and closed with the log.</param>
/// <param name="isRbds">Whether North America's programme types and call signs apply.</param>
/// <param name="namesFrequency">Whether each line gives its frequency, as a log of several stations must.</param>
internal sealed class RdsLog(OutputFile file, bool isRbds, bool namesFrequency = false) : ISink
{
    private readonly JsonLines _lines = new(file);

    public void Write(AudioBlock block)
    {
        file.Publish();
        foreach ((RdsGroup group, RdsStation? station) in block.RdsGroups)
            Write(group, station, namesFrequency ? block.FrequencyHz : null);
    }

    public void Discard() => file.Discard();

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
        file.Dispose();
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
