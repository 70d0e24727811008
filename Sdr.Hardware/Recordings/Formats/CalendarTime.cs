namespace Sdr.Hardware.Recordings.Formats;

/// <summary>
/// Makes times from the fields that headers and names hold. Each method gives null for an invalid date or time.
/// </summary>
internal static class CalendarTime
{
    /// <summary>A leap second counts as the first of the next minute.</summary>
    public static DateTimeOffset? From(int year, int month, int day, int hour, int minute, double second, DateTimeKind kind)
    {
        if (year is < 1900 or > 9000 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month)
            || hour > 23 || minute > 59 || !(second < 61))
            return null;
        return new DateTimeOffset(
            new DateTime(year, month, day, hour, minute, 0, kind).AddTicks((long)Math.Round(second * TimeSpan.TicksPerSecond)));
    }

    public static DateTimeOffset? FromUnixMilliseconds(double milliseconds) =>
        milliseconds is > 0 and < 2e14 ? DateTimeOffset.FromUnixTimeMilliseconds((long)milliseconds) : null;
}
