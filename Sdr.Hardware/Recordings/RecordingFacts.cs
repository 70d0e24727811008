namespace Sdr.Hardware.Recordings;

/// <summary>A value, and where it came from in words that can follow "from".</summary>
internal sealed record Fact<T>(T Value, string Origin) where T : struct;

/// <summary>What one origin (the flags, a header or the file's name) says of a recording; null where it says nothing.</summary>
internal sealed record RecordingFacts
{
    /// <summary>The limits of SigMF, so that whatever can be read can be written.</summary>
    public const double MinRateHz = 1, MaxHz = 1e12;

    public Fact<SampleFormat>? Format { get; init; }

    public Fact<double>? SampleRateHz { get; init; }

    public Fact<double>? CenterHz { get; init; }

    public Fact<DateTimeOffset>? StartTime { get; init; }

    /// <summary>Keeps the values that a recording could have.</summary>
    public static RecordingFacts From(
        string origin, SampleFormat? format = null, double? rateHz = null, double? centerHz = null,
        DateTimeOffset? start = null) => new()
        {
            Format = format is null ? null : new(format.Value, origin),
            SampleRateHz = rateHz is >= MinRateHz and <= MaxHz ? new(rateHz.Value, origin) : null,
            CenterHz = centerHz is >= -MaxHz and <= MaxHz ? new(centerHz.Value, origin) : null,
            StartTime = start is null ? null : new(start.Value.ToUniversalTime(), origin),
        };

    /// <summary>These facts, with their gaps filled from an origin of lower precedence.</summary>
    public RecordingFacts Or(RecordingFacts weaker) => new()
    {
        Format = Format ?? weaker.Format,
        SampleRateHz = SampleRateHz ?? weaker.SampleRateHz,
        CenterHz = CenterHz ?? weaker.CenterHz,
        StartTime = StartTime ?? weaker.StartTime,
    };
}
