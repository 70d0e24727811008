namespace Sdr.Dsp.Rds;

/// <summary>What is certain of a station from its RDS. A field is null until then.</summary>
/// <param name="Pi">The programme identification code.</param>
public sealed record RdsStation(ushort Pi)
{
    /// <summary>The station name (PS), all eight characters.</summary>
    public string? Name { get; init; }

    /// <summary>The last complete RadioText.</summary>
    public string? RadioText { get; init; }

    /// <summary>The programme type code, 0 to 31. RDS and RBDS name the codes differently.</summary>
    public int? ProgrammeType { get; init; }

    /// <summary>Whether the station carries traffic news (TP).</summary>
    public bool? TrafficProgramme { get; init; }

    /// <summary>Whether traffic news is on the air now (TA).</summary>
    public bool? TrafficAnnouncement { get; init; }

    /// <summary>The last clock time sent, with the station's offset from UTC.</summary>
    public DateTimeOffset? ClockTime { get; init; }

    /// <summary>Other frequencies that carry this programme.</summary>
    public IReadOnlyList<double> AlternativeFrequenciesHz { get; init; } = [];
}
