using Sdr.Dsp.Rds;

namespace Sdr.Dsp.Modulators;

/// <summary>
/// A synthetic station's RDS content. Two groups in three carry its PS name, and the rest RadioText and the clock.
/// </summary>
/// <param name="Pi">The programme identification code.</param>
/// <param name="Name">Up to 8 characters.</param>
/// <param name="Text">Up to 63 characters.</param>
/// <param name="ProgrammeType">The code in the region's table.</param>
/// <param name="FrequenciesHz">Every frequency that carries the programme.</param>
/// <param name="ClockStart">The time when the radio was switched on; null to send no clock.</param>
internal sealed record RdsProgramme(
    ushort Pi, string Name, string Text, int ProgrammeType, double[] FrequenciesHz, DateTimeOffset? ClockStart)
{
    private const int GroupsPerClock = 60;

    /// <summary>Whether a text can be sent as a name: eight characters at most, all in RDS's character set.</summary>
    public static bool IsName(string text) => text.Length <= 8 && text.All(c => c == ' ' || CharacterSet.Encode(c) != ' ');

    public RdsGroup Group(long index)
    {
        (int b, int c, int d) = index % GroupsPerClock == GroupsPerClock - 1 && ClockStart is { } start ? ClockGroup(start, index)
            : index % 3 == 2 ? TextGroup(index / 3 - index / GroupsPerClock)
            : NameGroup(index - index / 3);
        return new(Pi, (ushort)b, (ushort)c, (ushort)d);
    }

    private static int Pair(int high, int low) => high << 8 | low;

    /// <summary>Group 0A, with the flags for music and, in the last segment, for stereo.</summary>
    private (int, int, int) NameGroup(long count)
    {
        int segment = (int)(count % 4), firstCode = (int)(count % (FrequenciesHz.Length / 2 + 1)) * 2;
        return (
            Header(0) | 0b1000 | (segment == 3 ? 0b100 : 0) | segment,
            Pair(FrequencyCode(firstCode), FrequencyCode(firstCode + 1)),
            Pair(NameCode(2 * segment), NameCode(2 * segment + 1)));
    }

    /// <summary>Group 2A.</summary>
    private (int, int, int) TextGroup(long count)
    {
        int segment = (int)(count % (Text.Length / 4 + 1)), first = 4 * segment;
        return (Header(2) | segment, Pair(TextCode(first), TextCode(first + 1)), Pair(TextCode(first + 2), TextCode(first + 3)));
    }

    /// <summary>Group 4A: the modified Julian day, hour and minute in UTC, and the local offset in half hours.</summary>
    private (int, int, int) ClockGroup(DateTimeOffset start, long index)
    {
        DateTime utc = start.UtcDateTime.AddSeconds(index * BlockCode.GroupBits / BlockCode.BitRateHz);
        int day = (utc - new DateTime(1858, 11, 17)).Days, halfHours = (int)(start.Offset.TotalMinutes / 30);
        return (
            Header(4) | day >> 15,
            (day & 0x7FFF) << 1 | utc.Hour >> 4,
            (utc.Hour & 0xF) << 12 | utc.Minute << 6 | (halfHours < 0 ? 0x20 : 0) | Math.Abs(halfHours));
    }

    private int Header(int groupType) => groupType << 12 | ProgrammeType << 5;

    private int NameCode(int place) => CharacterSet.Encode(place < Name.Length ? Name[place] : ' ');

    private int TextCode(int place) =>
        place == Text.Length ? CharacterSet.EndOfText : CharacterSet.Encode(place < Text.Length ? Text[place] : ' ');

    /// <summary>
    /// The list of alternative frequencies is its length, then tenths of a megahertz above 87.5, then a filler.
    /// </summary>
    private int FrequencyCode(int place)
    {
        const int EmptyList = 224, Filler = 205;
        return place == 0 ? EmptyList + FrequenciesHz.Length
            : place <= FrequenciesHz.Length ? (int)Math.Round((FrequenciesHz[place - 1] - 87.5e6) / 100e3)
            : Filler;
    }
}
