using Sdr.Hardware.Recordings;
using Sdr.Hardware.Recordings.Formats.Names;
using Sdr.Hardware.Recordings.Writing;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Commands.Reporting;

/// <summary>What the commands that can write bare samples have to say about them.</summary>
internal static class RawOutput
{
    public static void RefuseTerminal(string? name)
    {
        if (name == OutputFile.StandardOutput && !Console.IsOutputRedirected)
            throw new UsageException(
                "'-o -' writes raw samples, and standard output is a terminal. Pipe them to a program, or name a file.");
    }

    /// <summary>Gives the flags for whatever a raw file's name does not say. Other containers need none.</summary>
    public static void TellHowToOpen(OutputPlan plan, RecordingHeader header)
    {
        if (plan.Kind != OutputKind.Raw)
            return;
        RecordingFacts named = FileName.Read(Path.GetFileName(plan.DataPath), isRaw: true).Facts;
        string flags = named.Format is null ? $" --format {plan.Format}" : "";
        if (named.SampleRateHz?.Value != header.SampleRateHz)
            flags += $" --rate {Quantity.FormatArgument(header.SampleRateHz)}";
        if (header.CenterHz is double centerHz && named.CenterHz?.Value != centerHz)
            flags += $" --center {Quantity.FormatArgument(centerHz)}";
        if (header.Station is { } station && station.FrequencyHz != (header.CenterHz ?? 0))
            flags += $" --freq {Quantity.FormatArgument(station.FrequencyHz)}";
        if (flags.Length > 0)
            Messages.Note($"Raw samples say nothing of themselves. Open them with{flags}");
    }
}
