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
    private volatile bool _isPublished;

    public bool Wants(AudioBlock block) => block.RdsGroups.Count > 0 || !_isPublished;

    public void Write(AudioBlock block)
    {
        file.Publish();
        _isPublished = true;
        foreach ((RdsGroup group, RdsStation? station) in block.RdsGroups)
            Write(group, station, block.FrequencyHz);
    }

    public void Discard() => file.Discard();

    /// <param name="group">The group.</param>
    /// <param name="station">What is certain of the station, this group included.</param>
    /// <param name="frequencyHz">Where it was heard.</param>
    public void Write(RdsGroup group, RdsStation? station, double frequencyHz = 0)
    {
        Utf8JsonWriter json = _lines.Begin();
        if (namesFrequency)
            json.WriteNumber("frequency", (long)Math.Round(frequencyHz));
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
        station = station?.Pi == group.Pi ? station : null;
        if (station is not null)
            WriteCertainFields(json, group, station, frequencyHz);
        if (group is { Type: RdsGroup.OtherNetworkType, B: { } b, D: { } otherPi })
            WriteOtherNetwork(json, group, b, otherPi, station?.OtherNetworks.FirstOrDefault(network => network.Pi == otherPi));
        json.WriteString("raw_data", $"{Hex(group.A)} {Hex(group.B)} {Hex(group.C)} {Hex(group.D)}");
        _lines.End();
    }

    public void Dispose()
    {
        _lines.Dispose();
        file.Dispose();
    }

    private static void WriteCertainFields(Utf8JsonWriter json, RdsGroup group, RdsStation station, double tunedHz)
    {
        if (group.Type == RdsGroup.BasicTuningType && station.Name is { } name)
            json.WriteString("ps", name);
        if (group.Type == RdsGroup.BasicTuningType)
            WriteAlternatives(json, station, tunedHz);
        if (group is { Type: RdsGroup.TypeNameType, IsVersionB: false } && station.ProgrammeTypeName is { } typeName)
            json.WriteString("pty_name", typeName);
        if (station.RadioTextPlus is { } plus && (group.B, group.C, group.D) == plus.Blocks)
            WriteRadioTextPlus(json, plus);
        if (group.Type == RdsGroup.RadioTextType && station.RadioText is { } text)
            json.WriteString("radiotext", text);
        if (group.ClockTime is { } time && time == station.ClockTime)
        {
            string format = time.Offset == TimeSpan.Zero ? "yyyy-MM-ddTHH:mm:ss'Z'" : "yyyy-MM-ddTHH:mm:sszzz";
            json.WriteString("clock_time", time.ToString(format, CultureInfo.InvariantCulture));
        }
    }

    private static void WriteAlternatives(Utf8JsonWriter json, RdsStation station, double tunedHz)
    {
        WriteList(json, "alt_frequencies", station.AlternativesAt(tunedHz), unitHz: 1);
        if (station.FrequencyLists is not [.., var latest])
            return;
        FrequencyList list = station.ListAt(tunedHz) ?? latest;
        if (list.TransmitterHz is not { } transmitterHz)
        {
            WriteList(json, "alt_frequencies_a", list.SameProgrammeHz);
            return;
        }
        json.WriteStartObject("alt_frequencies_b");
        json.WriteNumber("tuned_frequency", transmitterHz / 1e3);
        WriteList(json, "same_programme", list.SameProgrammeHz);
        WriteList(json, "regional_variants", list.RegionalVariantsHz);
        json.WriteEndObject();
    }

    private static void WriteRadioTextPlus(Utf8JsonWriter json, RadioTextPlus plus)
    {
        json.WriteStartObject("radiotext_plus");
        json.WriteBoolean("item_running", plus.IsItemRunning);
        json.WriteNumber("item_toggle", plus.ItemToggle);
        json.WriteStartArray("tags");
        foreach (RadioTextTag tag in plus.Tags)
        {
            json.WriteStartObject();
            json.WriteString("content-type", tag.TypeName);
            json.WriteString("data", tag.Text);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>In 14A, the low four bits of block B choose what block C holds.</summary>
    private void WriteOtherNetwork(Utf8JsonWriter json, RdsGroup group, ushort b, ushort pi, OtherNetwork? known)
    {
        json.WriteStartObject("other_network");
        json.WriteString("pi", JsonLines.PiText(pi));
        json.WriteBoolean("tp", (b & 0x10) != 0);
        switch (b & 0xF, group.C)
        {
            case var _ when group.IsVersionB:
                json.WriteBoolean("ta", (b & 8) != 0);
                break;
            case ( <= OtherNetworks.LastNameVariant, _) when known?.Name is { } name:
                json.WriteString("ps", name);
                break;
            case (OtherNetworks.ListVariant, _) when known?.Frequencies is { } list:
                WriteList(json, "alt_frequencies", list.SameProgrammeHz);
                break;
            case ( >= 5 and <= 9 and var variant, { } c):
                if ((variant == 9 ? FrequencyList.LowBandHz(c & 0xFF) : FrequencyList.VhfHz(c & 0xFF)) is { } mappedHz)
                    json.WriteNumber("kilohertz", mappedHz / 1e3);
                break;
            case (13, { } c):
                json.WriteString("prog_type", ProgrammeTypes.Name(c >> 11, isRbds));
                json.WriteBoolean("ta", (c & 1) != 0);
                break;
        }
        json.WriteEndObject();
    }

    /// <summary>An empty list is left out. redsea's lists are in kilohertz.</summary>
    private static void WriteList(Utf8JsonWriter json, string key, IReadOnlyList<double> frequenciesHz, double unitHz = 1e3)
    {
        if (frequenciesHz.Count == 0)
            return;
        json.WriteStartArray(key);
        foreach (double frequencyHz in frequenciesHz)
            json.WriteNumberValue(frequencyHz / unitHz);
        json.WriteEndArray();
    }

    private static string Hex(ushort? block) => block?.ToString("X4", CultureInfo.InvariantCulture) ?? "----";
}
