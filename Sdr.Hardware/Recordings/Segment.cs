namespace Sdr.Hardware.Recordings;

/// <summary>An unbroken run of samples at one centre: a SigMF capture.</summary>
/// <param name="Start">The index of its first sample in the file.</param>
/// <param name="CenterHz">Null when unknown.</param>
/// <param name="Time">When its first sample was taken; null when unknown.</param>
/// <param name="LostBefore">How many samples are missing just before it.</param>
/// <param name="Fields">Whatever else the capture said.</param>
internal sealed record Segment(
    long Start, double? CenterHz, DateTimeOffset? Time, long LostBefore = 0, IReadOnlyList<MetadataField>? Fields = null)
{
    /// <summary>In the last centuries that a date can hold.</summary>
    private const double LastTicks = 3.1e18;

    /// <summary>The time <paramref name="samples"/> after the first; null if that is unknown or past the calendar.</summary>
    public DateTimeOffset? TimeAfter(double samples, double sampleRateHz)
    {
        double ticks = Math.Round(samples / sampleRateHz * TimeSpan.TicksPerSecond);
        return Time is { } time && time.UtcTicks + ticks is > TimeSpan.TicksPerDay and < LastTicks
            ? time.ToUniversalTime().AddTicks((long)ticks)
            : null;
    }
}

/// <summary>A SigMF key that is carried along without being understood, with its value as JSON text.</summary>
internal sealed record MetadataField(string Key, string Json);

/// <summary>A SigMF annotation. The parts that cutting changes are named; the rest are carried along.</summary>
internal sealed record Annotation(long Start, long? Count, double? LowHz, double? HighHz, IReadOnlyList<MetadataField> Fields);
