using System.CommandLine;
using Sdr.Hardware.Recordings;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Files;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Commands;

/// <summary><c>sdr info</c>: what a recording is, where each fact came from, and the state of its samples.</summary>
internal static class InfoCommand
{
    private static readonly Option<bool> Full = CommonOptions.Flag(
        "--full", $"Measure every sample and check any SHA-512, even beyond {SampleSurvey.QuickBytes >> 20} MiB.");

    public static Subcommand Create()
    {
        var command = new Subcommand(
            "info", "Say what a recording is, where each fact came from, and its level, clipping, DC and gaps.",
            "sdr info capture.sigmf-meta", "sdr info capture.iq --format cu8 --rate 2.048M --json")
        {
            CommonOptions.File, CommonOptions.ForRecordings, CommonOptions.ForTimeRange, Full, CommonOptions.Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        using var interruption = new Interruption();
        using Recording recording = Inspect(parsed, parsed.GetRequiredValue(CommonOptions.File), interruption.Token);
        var survey = SampleSurvey.Of(recording, SeekToStretch(parsed, recording), parsed.Has(Full), interruption.Token);
        var report = new RecordingReport(recording, survey);
        if (parsed.Has(CommonOptions.Json))
        {
            using var lines = new JsonLines(new StandardOutput());
            report.WriteJson(lines.Begin());
            lines.End();
        }
        else
        {
            report.WriteText(Console.Out);
        }
        foreach (string warning in report.Warnings)
            Messages.Warning(warning);
    }

    /// <summary>Gives the number of samples to measure, if that is known. Only a time range needs the rate.</summary>
    private static long? SeekToStretch(ParseResult parsed, Recording recording)
    {
        if (!parsed.Has(CommonOptions.Start) && !parsed.Has(CommonOptions.Duration))
            return recording.SampleCount;
        using var stretch = new SourceReader(recording, new(CommonOptions.Start.In(parsed), CommonOptions.Duration.In(parsed)));
        return stretch.SampleCount;
    }

    /// <summary>Unlike every other command, this one has something to say of a recording whose rate is unknown.</summary>
    private static Recording Inspect(ParseResult parsed, string path, CancellationToken stop) => path switch
    {
        not SourceOpener.StandardInput => Recording.Inspect(path, CommonOptions.RecordingOverridesIn(parsed), stop),
        _ when Console.IsInputRedirected =>
            Recording.InspectStream(Console.OpenStandardInput(), CommonOptions.RecordingOverridesIn(parsed), stop),
        _ => SourceOpener.OpenRecording(path, CommonOptions.RecordingOverridesIn(parsed), stop),
    };
}
