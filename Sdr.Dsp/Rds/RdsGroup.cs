namespace Sdr.Dsp.Rds;

/// <summary>One RDS group's four blocks, without their check bits. Each is null if it was lost or doubtful.</summary>
/// <param name="A">The first block: the PI code.</param>
/// <param name="B">The second, which begins with the group's type and version.</param>
/// <param name="C">The third.</param>
/// <param name="D">The fourth.</param>
public readonly record struct RdsGroup(ushort? A, ushort? B, ushort? C, ushort? D)
{
    internal const int BasicTuningType = 0;
    internal const int RadioTextType = 2;
    internal const int OpenDataType = 3;
    internal const int ClockType = 4;
    internal const int TypeNameType = 10;
    internal const int OtherNetworkType = 14;
    internal const int FastTuningType = 15;

    /// <summary>Whether its error probability is so low that its contents need no repeat before they are shown.</summary>
    internal bool IsSure { get; init; }

    internal bool IsEmpty => (A ?? B ?? C ?? D) is null;

    internal bool IsWhole => (A & B & C & D) is not null;

    internal ushort? Pi => A ?? (IsVersionB ? C : null);

    /// <summary>0 to 15.</summary>
    internal int? Type => B >> 12;

    internal bool IsVersionB => (B >> 11 & 1) == 1;

    internal bool? TrafficProgramme => B is { } b ? (b >> 10 & 1) == 1 : null;

    internal int? ProgrammeType => B >> 5 & 0x1F;

    internal bool? TrafficAnnouncement =>
        Type == BasicTuningType || (Type == FastTuningType && IsVersionB) ? (B >> 4 & 1) == 1 : null;

    /// <summary>The time in a 4A group, at the station's offset from UTC; null if it is incomplete or impossible.</summary>
    internal DateTimeOffset? ClockTime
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

    /// <summary>Whether the four blocks are the same.</summary>
    public bool Equals(RdsGroup other) => (A, B, C, D) == (other.A, other.B, other.C, other.D);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(A, B, C, D);
}
