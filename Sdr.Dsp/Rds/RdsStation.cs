namespace Sdr.Dsp.Rds;

/// <summary>What is certain of a station from its RDS. A field is null until then.</summary>
public sealed record RdsStation
{
    internal RdsStation(ushort pi) => Pi = pi;

    /// <summary>The programme identification code.</summary>
    public ushort Pi { get; }

    /// <summary>
    /// The station name (PS), all eight characters. It is given once it has come whole, and is confirmed by its repeat.
    /// </summary>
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

    /// <summary>Whether the PS name has come only once, so that a scrolling one could be a mixture of two.</summary>
    internal bool IsNameProvisional { get; init; }

    /// <summary>The station's own word for its programme type (PTYN), all eight characters.</summary>
    internal string? ProgrammeTypeName { get; init; }

    /// <summary>The one list of method A, or those of method B with the latest last.</summary>
    internal IReadOnlyList<FrequencyList> FrequencyLists { get; init; } = [];

    internal RadioTextPlus? RadioTextPlus { get; init; }

    internal IReadOnlyList<OtherNetwork> OtherNetworks { get; init; } = [];

    /// <summary>The method B list of the transmitter on this frequency.</summary>
    internal FrequencyList? ListAt(double tunedHz) =>
        FrequencyLists.FirstOrDefault(list => list.TransmitterHz - tunedHz is > -50e3 and < 50e3);

    /// <summary>
    /// Where else this programme is. Method B's other lists are for other transmitters, so they serve only if the tuned
    /// frequency is not one that a list could name, as in a recording with no centre.
    /// </summary>
    internal IReadOnlyList<double> AlternativesAt(double tunedHz) =>
        FrequencyLists is not [{ TransmitterHz: not null }, ..] || tunedHz is not (> 87.5e6 and < 108e6)
            ? AlternativeFrequenciesHz
            : [.. (ListAt(tunedHz)?.SameProgrammeHz ?? []).Order()];
}
