namespace Sdr.Dsp.Rds;

/// <summary>What is certain of a station from its RDS. A field is null until then.</summary>
public sealed record RdsStation
{
    internal RdsStation(ushort pi) => Pi = pi;

    /// <summary>The programme identification code.</summary>
    public ushort Pi { get; }

    /// <summary>The station name (PS), all eight characters.</summary>
    public string? Name { get; internal init; }

    /// <summary>The last complete RadioText.</summary>
    public string? RadioText { get; internal init; }

    /// <summary>The programme type code, 0 to 31. RDS and RBDS name the codes differently.</summary>
    public int? ProgrammeType { get; internal init; }

    /// <summary>Whether the station carries traffic news (TP).</summary>
    public bool? TrafficProgramme { get; internal init; }

    /// <summary>Whether traffic news is on the air now (TA).</summary>
    public bool? TrafficAnnouncement { get; internal init; }

    /// <summary>The last clock time sent, with the station's offset from UTC.</summary>
    public DateTimeOffset? ClockTime { get; internal init; }

    /// <summary>Other frequencies that carry this programme.</summary>
    public IReadOnlyList<double> AlternativeFrequenciesHz { get; internal init; } = [];
}
