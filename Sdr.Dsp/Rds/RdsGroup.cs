namespace Sdr.Dsp.Rds;

/// <summary>One group's four blocks, each null if it was lost or doubtful.</summary>
internal readonly record struct RdsGroup(ushort? A, ushort? B, ushort? C, ushort? D)
{
    public const int BasicTuningType = 0;
    public const int RadioTextType = 2;
    public const int OpenDataType = 3;
    public const int ClockType = 4;
    public const int TypeNameType = 10;
    public const int OtherNetworkType = 14;
    public const int FastTuningType = 15;

    /// <summary>Whether its blocks were so clear that their contents need no repeat before they are shown.</summary>
    public bool IsSure { get; init; }

    public bool IsEmpty => (A ?? B ?? C ?? D) is null;

    public bool IsWhole => (A & B & C & D) is not null;

    public ushort? Pi => A ?? (IsVersionB ? C : null);

    /// <summary>0 to 15.</summary>
    public int? Type => B >> 12;

    public bool IsVersionB => (B >> 11 & 1) == 1;

    public bool? TrafficProgramme => B is { } b ? (b >> 10 & 1) == 1 : null;

    public int? ProgrammeType => B >> 5 & 0x1F;

    public bool? TrafficAnnouncement =>
        Type == BasicTuningType || (Type == FastTuningType && IsVersionB) ? (B >> 4 & 1) == 1 : null;

    /// <summary>The time in a 4A group, at the station's offset from UTC; null if it is incomplete or impossible.</summary>
    public DateTimeOffset? ClockTime
    {
        get
        {
            const int UnixEpochMjd = 40_587;
            const int MaxOffsetHalfHours = 28;
            if (Type != ClockType || IsVersionB || this is not { B: { } b, C: { } c, D: { } d })
                return null;
            int mjd = (b & 3) << 15 | c >> 1;
            int hour = (c & 1) << 4 | d >> 12;
            int minute = d >> 6 & 0x3F;
            int halfHours = d & 0x1F;
            if (mjd < UnixEpochMjd || hour > 23 || minute > 59 || halfHours > MaxOffsetHalfHours)
                return null;
            var offset = TimeSpan.FromMinutes((d >> 5 & 1) == 1 ? -30 * halfHours : 30 * halfHours);
            return (DateTimeOffset.UnixEpoch + new TimeSpan(mjd - UnixEpochMjd, hour, minute, 0)).ToOffset(offset);
        }
    }
}
