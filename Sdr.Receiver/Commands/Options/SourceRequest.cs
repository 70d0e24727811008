using System.CommandLine;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Commands.Options;

/// <summary>What the command line says of the source.</summary>
/// <param name="Name">A path, a radio or the demo band.</param>
/// <param name="Command">The command's name.</param>
/// <param name="Region">Gives the band plan.</param>
internal sealed record SourceRequest(string Name, string Command, Region Region)
{
    public required RadioOptions Radio { get; init; }

    public required RecordingOverrides Overrides { get; init; }

    public required ReadOptions Stretch { get; init; }

    public required InputSettings Input { get; init; }

    /// <summary>Those of the options that only some sources heed which were given.</summary>
    public required IReadOnlyList<Option> Given { get; init; }

    /// <summary>A radio stays there, whatever is to be heard.</summary>
    public double? CenterHz => Overrides.CenterHz;

    public static SourceRequest In(ParseResult parsed, string? name = null) =>
        new(name ?? parsed.GetRequiredValue(CommonOptions.Source), parsed.CommandResult.Command.Name,
            CommonOptions.RegionIn(parsed))
        {
            Radio = CommonOptions.RadioOptionsIn(parsed),
            Overrides = CommonOptions.RecordingOverridesIn(parsed),
            Stretch = new(CommonOptions.Start.In(parsed), CommonOptions.Duration.In(parsed)),
            Input = new(parsed.Has(CommonOptions.SwapIq), CommonOptions.IqBalance.In(parsed) ?? true),
            Given = Array.FindAll([.. CommonOptions.ForRadios, CommonOptions.Channel], option => parsed.Has(option)),
        };
}
