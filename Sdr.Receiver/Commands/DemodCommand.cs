using System.CommandLine;
using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Audio;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Commands;

/// <summary><c>sdr demod</c>. A file is read, demodulated and written on one thread, with no hand-over to slow it.</summary>
internal static class DemodCommand
{
    public static readonly ValueOption<double?> Frequencies = CommonOptions.FrequencyOption(
        "The frequency to hear, such as 100.3M; repeat it for several. Default: the recording's centre.", isRepeatable: true);

    private static readonly ValueOption<string> Output =
        CommonOptions.Output("FILE", "A WAV file, - for raw samples on standard output, or a folder for several stations.");

    private static readonly ValueOption<bool?> IsFloat = new(
        "--audio-format", "s16|f32", "Dithered 16-bit numbers, or floats. Default: s16.",
        text => OptionValues.Choose(text, "s16|f32") == 1);

    private static readonly ValueOption<int?> AudioRate = new(
        "--audio-rate", "HZ", "The audio's sample rate. Default: 48000.",
        text => OptionValues.Whole(OptionValues.Within(Quantity.ParseTone(text), 4000, 384_000, "Hz")));

    private static readonly Option<bool> Split = CommonOptions.Flag(
        "--split", "Write one time-stamped file for each opening of the squelch, named after --output or inside that folder.");

    public static Subcommand Create()
    {
        var command = new Subcommand(
            "demod", "Turn a station into audio: a WAV file, or raw samples on standard output.",
            "sdr demod rtlsdr -f 100.3M --duration 1:30 -o radio.wav",
            "sdr demod capture.cu8 -s 2.4M --center 145M -f 145.5M --squelch auto --split -o calls/",
            "sdr demod band.sigmf-meta --all -o stations/",
            "sdr demod rtlsdr -f 153.35M --deemphasis off --audio-rate 22050 -o - | multimon-ng -a POCSAG1200 -t raw -")
        {
            CommonOptions.Source, Output, CommonOptions.Force, Frequencies, ManyStationDemod.All, TunerOptions.All,
            IsFloat, AudioRate, Split, RdsFile.Option, CommonOptions.ForTimeRange, CommonOptions.ForRecordings,
            CommonOptions.ForRadios, CommonOptions.ForCorrection, CommonOptions.Region,
        };
        command.SetAction(Run);
        return command;
    }

    /// <summary>What the command line says of the audio.</summary>
    public static AudioRequest AudioRequestIn(ParseResult parsed, SourceReader reader, CancellationToken stop) =>
        new(Output.In(parsed)!)
        {
            IsFloat = IsFloat.In(parsed) ?? false,
            RateHz = AudioRate.In(parsed) ?? ISpeaker.RateHz,
            Force = parsed.Has(CommonOptions.Force),
            Split = parsed.Has(Split),
            StartTime = reader.StartTime,
            StartSeconds = CommonOptions.Start.In(parsed) ?? 0,
            Stop = stop,
        };

    /// <summary>Switches on what the outputs need: RDS for its log, and a squelch to split by.</summary>
    public static Tuning ForOutputs(ParseResult parsed, Tuning tuning) => tuning with
    {
        Settings = tuning.Settings with
        {
            DecodeRds = parsed.Has(RdsFile.Option),
            Squelch = parsed.Has(Split) && !parsed.Has(TunerOptions.Squelch) ? SquelchSetting.Auto : tuning.Settings.Squelch,
        },
    };

    private static int Run(ParseResult parsed)
    {
        string output = Output.In(parsed)!;
        string? rdsPath = RdsFile.Option.In(parsed);
        CheckOutputs(parsed, output, rdsPath);
        if (ManyStationDemod.IsAskedFor(parsed))
            return ManyStationDemod.Run(parsed, output);
        Region region = CommonOptions.RegionIn(parsed);
        using var interruption = new Interruption();
        using ISampleSource source = SourceOpener.Open(parsed, parsed.GetRequiredValue(CommonOptions.Source), interruption.Token);
        OutputGuard.Protect(source, output, rdsPath);

        double? typedHz = Frequencies.In(parsed);
        Tuning tuning = ForOutputs(parsed, new StationPicker(parsed, source, region, Messages.Tell).Pick(typedHz));
        using var reader = new SourceReader(source, CommonOptions.Start.In(parsed), CommonOptions.Duration.In(parsed));
        using RdsFile? rds = rdsPath is null ? null : new RdsFile(rdsPath, tuning, region, parsed.Has(CommonOptions.Force));
        AudioRequest audio = AudioRequestIn(parsed, reader, interruption.Token);
        using var station = new StationOutput(
            tuning, audio, (group, known) => rds?.Log.Write(group, known), followsRetunes: typedHz is null);
        rds?.Begin();
        try
        {
            var iq = new IqReader(reader, CommonOptions.InputSettingsIn(parsed), tuning.FrequencyHz);
            Demodulate(reader, iq, station, interruption.Token);
        }
        catch when (reader.ShouldDiscardOutput(station.HasOutputFailed))
        {
            station.Discard();
            rds?.Discard();
            throw;
        }
        reader.RequireFinished(interruption.Token);
        return 0;
    }

    private static void Demodulate(SourceReader reader, IqReader iq, StationOutput station, CancellationToken stop)
    {
        station.Follow((reader.Source as Recording)?.Segments[0].Station);
        Func<string> audioLength = () => Quantity.FormatTime(reader.SecondsRead);
        using (var progress = new Progress("Demodulating", reader.SampleCount))
        {
            while (station.IsWanted && iq.Read(out IqSpan samples, stop))
            {
                station.Follow(reader.Station);
                station.Process(samples, iq.Band, iq.LostSeconds);
                progress.Report(reader.SamplesRead, audioLength);
            }
        }
        reader.RequireSamples();
        station.Finish();
        iq.WarnOfDamage();
    }

    private static void CheckOutputs(ParseResult parsed, string output, string? rdsPath)
    {
        bool isStandardOutput = output == AudioRequest.StandardOutput;
        if (isStandardOutput && !Console.IsOutputRedirected)
            throw new UsageException(
                "'-o -' writes raw audio, and standard output is a terminal. Pipe it to a program, or name a WAV file.");
        bool isAlwaysOpen = TunerOptions.Squelch.In(parsed) == SquelchSetting.Off && !parsed.Has(TunerOptions.Ctcss);
        if (parsed.Has(Split) && (isStandardOutput || isAlwaysOpen))
            throw new UsageException(
                "--split writes a file for each opening of the squelch, so it needs a squelch, and a name or folder after -o.");
        if (rdsPath is not null && OutputGuard.AreSame(rdsPath, output))
            throw new UsageException("--rds and --output name the same place. Give each its own.");
        if (Path.GetExtension(output).ToLowerInvariant() is ".mp3" or ".flac" or ".ogg" or ".opus" or ".m4a" or ".aac")
            throw new UsageException(
                $"Audio is written as WAV, not as {Path.GetExtension(output)}. Name a .wav file, or pipe '-o -' to an encoder.");
    }
}
