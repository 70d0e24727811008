using System.CommandLine;
using System.CommandLine.Parsing;
using Sdr.Dsp;
using Sdr.Hardware.Audio;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Outputs;

namespace Sdr.Receiver.Commands.Options;

/// <summary>The options that say which stations <c>demod</c> hears, and where their audio goes.</summary>
internal static class DemodOptions
{
    private const int MultiplexRateHz = 192_000;

    /// <summary>RDS reaches 59.4 kHz, and the resampler needs room above that.</summary>
    private const int LeastRdsRateHz = 128_000;

    public static readonly ValueOption<double?> Frequencies = CommonOptions.FrequencyOption(
        "The frequency to hear, such as 100.3M; repeat it for several. Default: the recording's centre.", isRepeatable: true);

    public static readonly Option<bool> All =
        CommonOptions.Flag("--all", "Find every station in the span, and write each to the --output folder.");

    public static readonly ValueOption<string> Output = CommonOptions.Output(
        "FILE", "A WAV file; a .raw file or - for raw samples; udp://HOST:PORT; or a folder for several stations.",
        isRequired: false);

    public static readonly ValueOption<bool?> IsFloat = new(
        "--audio-format", "s16|f32", "Dithered 16-bit numbers, or floats. Default: s16.",
        text => OptionValues.Choose(text, "s16|f32") == 1);

    public static readonly ValueOption<int?> AudioRate = new(
        "--audio-rate", "HZ", "The audio's sample rate. Default: 48000.",
        text => OptionValues.Whole(OptionValues.Within(Quantity.ParseTone(text), 4000, 384_000, "Hz")));

    public static readonly Option<bool> Split = CommonOptions.Flag(
        "--split", "Write one time-stamped file for each opening of the squelch, named after --output or inside that folder.");

    /// <summary>Whether each station gets files of its own, in the folder that <c>--output</c> names.</summary>
    public static bool WritesFolder(ParseResult parsed) =>
        !parsed.Has(WatchOptions.Watch) && (parsed.Has(All) || Frequencies.AllIn(parsed).Count > 1);

    public static AudioFormat FormatIn(ParseResult parsed) =>
        new(AudioRate.In(parsed) ?? (parsed.Has(TunerOptions.Multiplex) ? MultiplexRateHz : ISpeaker.RateHz),
            IsFloat.In(parsed) ?? false);

    /// <summary>With <c>--calls</c>, there may be no other output.</summary>
    public static void RequireOutput(CommandResult command)
    {
        if (command.GetResult(Output) is null && command.GetResult(WatchOptions.Calls) is null)
            command.AddError($"{Output.Name} is missing: {Output.Description}");
    }

    /// <summary>Refuses options that contradict each other, before anything is opened.</summary>
    public static void Check(ParseResult parsed)
    {
        WatchOptions.Check(parsed);
        Refuse(parsed.Has(Split) && parsed.Has(WatchOptions.Calls),
            "--calls writes the files that --split would. Leave one out.");
        Refuse(parsed.Has(All) && parsed.Has(WatchOptions.Watch), "--all finds its own stations. Leave it or --watch out.");
        Refuse(parsed.Has(All) && parsed.Has(TunerOptions.Bandwidth) && TunerOptions.ModeIn(parsed) is null,
            "--bandwidth belongs to one mode, and --all finds several. Add --mode.");
        Refuse(parsed.Has(TunerOptions.Multiplex) && TunerOptions.ModeIn(parsed) != Mode.Wfm,
            "Only wfm has a multiplex. Leave --mpx or --mode out; --deemphasis off gives narrow FM's flat audio.");
        if (parsed.Has(TunerOptions.Multiplex) && AudioRate.In(parsed) < LeastRdsRateHz)
            Messages.Warning($"Below an --audio-rate of {Quantity.FormatArgument(LeastRdsRateHz)}, the multiplex loses its RDS.");
        if (Output.In(parsed) is { } output)
            CheckOutput(parsed, output);
    }

    private static void CheckOutput(ParseResult parsed, string output)
    {
        bool isStandardOutput = output == OutputFile.StandardOutput, isStream = isStandardOutput || UdpSink.IsUrl(output);
        if (UdpSink.IsUrl(output))
            UdpSink.Parse(output);
        else
            Refuse(output.Contains("://", StringComparison.Ordinal),
                $"'{output}' is no file. Audio can be sent to udp://HOST:PORT.");
        Refuse(isStandardOutput && !Console.IsOutputRedirected,
            "'-o -' writes raw audio, and standard output is a terminal. Pipe it to a program, or name a WAV file.");
        Refuse(parsed.Has(Split) && (isStream || WatchOptions.IsAlwaysOpen(parsed)),
            "--split writes a file for each opening of the squelch, so it needs a squelch, and a name or folder after -o.");
        Refuse(CommonOptions.Rds.In(parsed) is { } rdsPath && OutputGuard.AreSame(rdsPath, output),
            "--rds and --output name the same place. Give each its own.");
        Refuse(Path.GetExtension(output).ToLowerInvariant() is ".mp3" or ".flac" or ".ogg" or ".opus" or ".m4a" or ".aac",
            $"Audio is written as WAV, not as {Path.GetExtension(output)}. Name a .wav file, or pipe '-o -' to an encoder.");
        bool needsFolder = WritesFolder(parsed) || (parsed.Has(Split) && parsed.Has(WatchOptions.Watch));
        Refuse(needsFolder && (isStream || File.Exists(output)
                || (!Directory.Exists(output) && output.EndsWith(".wav", StringComparison.OrdinalIgnoreCase))),
            $"Several stations need a file each, so --output must name a folder, not '{output}'.");
    }

    private static void Refuse(bool isWrong, string why)
    {
        if (isWrong)
            throw new UsageException(why);
    }
}
