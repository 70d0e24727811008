namespace Sdr.Hardware.Radios;

/// <summary>How to set a radio up. What is null takes the radio's own default.</summary>
internal sealed record RadioOptions
{
    public double? SampleRateHz { get; init; }

    public GainRequest? Gain { get; init; }

    public double Ppm { get; init; }

    public bool BiasTee { get; init; }

    /// <summary>The input, by any unambiguous part of its name.</summary>
    public string? Antenna { get; init; }

    /// <summary>Added to the frequency on the air to give the radio's: +125 MHz for a usual up-converter.</summary>
    public double ConverterOffsetHz { get; init; }

    /// <summary>Whether a server that does not greet is a fault to wait out, rather than a failure to open.</summary>
    public bool WaitsForServer { get; init; }
}

/// <summary>The three forms of <c>--gain</c>.</summary>
internal abstract record GainRequest
{
    public sealed record Automatic : GainRequest;

    public sealed record Overall(double GainDb) : GainRequest;

    public sealed record ByStage(IReadOnlyDictionary<string, double> GainsDb) : GainRequest;
}
