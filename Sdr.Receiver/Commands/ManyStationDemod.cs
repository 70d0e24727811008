using System.CommandLine;
using Sdr.Dsp;
using Sdr.Dsp.Finding;
using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Commands;

/// <summary><c>sdr demod</c> with <c>--all</c> or several <c>--freq</c>: a WAV file for each station, in one folder.</summary>
internal static class ManyStationDemod
{
    public static readonly Option<bool> All =
        CommonOptions.Flag("--all", "Find every station in the span, and write each to the --output folder.");

    public static bool IsAskedFor(ParseResult parsed) => parsed.Has(All) || DemodCommand.Frequencies.AllIn(parsed).Count > 1;

    public static int Run(ParseResult parsed, string folder)
    {
        CheckUsage(parsed, folder);
        Region region = CommonOptions.RegionIn(parsed);
        using var interruption = new Interruption();
        using ISampleSource source = SourceOpener.Open(parsed, parsed.GetRequiredValue(CommonOptions.Source), interruption.Token);
        string? rdsPath = RdsFile.Option.In(parsed);
        OutputGuard.Protect(source, rdsPath);
        var picker = new StationPicker(parsed, source, region, Messages.Tell);
        List<double?> namedHz = DemodCommand.Frequencies.AllIn(parsed);
        List<Tuning> named = [.. namedHz.Select(hertz => picker.Describe(hertz)).DistinctBy(t => Math.Round(t.FrequencyHz))];
        if (source is IRadio radio && !parsed.Has(CommonOptions.Center))
            Place(radio, named, picker);
        named.ForEach(picker.RequireCaptured);

        using var reader = new SourceReader(source, CommonOptions.Start.In(parsed), CommonOptions.Duration.In(parsed));
        double zoneHz = named.FirstOrDefault()?.FrequencyHz ?? source.CenterHz;
        var iq = new IqReader(reader, CommonOptions.InputSettingsIn(parsed), zoneHz);
        if (!source.Format.IsComplex && named.Find(tuning => !tuning.LiesIn(iq.Band)) is { } stray)
            throw new SdrException(
                Placement.OutOfReach(stray.FrequencyHz, [iq.Band]) + " Real samples hold one Nyquist zone at a time.");

        AudioRequest request = DemodCommand.AudioRequestIn(parsed, reader, interruption.Token);
        bool isFolderNew = !Directory.Exists(folder);
        Directory.CreateDirectory(folder);

        // Each station's own tuner reads its name.
        FinderOptions search = FinderOptions.Thorough(source is IRadio) with { ReadsNames = false };
        var receiver = new ManyStationReceiver(
            iq, parsed.Has(All) ? new(region.BandPlan, search) : null, OpenFound,
            isCenterFixed: source is not Recording { CentersHz.Count: > 1 });
        try
        {
            using RdsFile? rds = rdsPath is null ? null : new RdsFile(rdsPath, tuning: null, region, request.Force);
            using (receiver)
                Receive(receiver, named.Select(tuning => Open(tuning, tuning.FrequencyHz)), rds, reader, interruption.Token);
        }
        finally
        {
            if (isFolderNew && Directory.Exists(folder) && !Directory.EnumerateFileSystemEntries(folder).Any())
                Directory.Delete(folder);
        }
        iq.WarnOfDamage();
        if (!request.Split && rdsPath != AudioRequest.StandardOutput)
        {
            foreach (StationFile file in receiver.Files.OrderBy(file => file.Tuning.FrequencyHz))
                Console.WriteLine(PlainText.From(file.Path));
        }
        reader.RequireFinished(interruption.Token);
        return 0;

        StationFile Open(Tuning tuning, double channelHz)
        {
            OutputGuard.Protect(source, Directory.GetFiles(folder, StationFile.Pattern(channelHz)));
            tuning = DemodCommand.ForOutputs(parsed, tuning);
            return new(tuning with { Settings = tuning.Settings with { DecodeRds = true } }, channelHz, request);
        }

        StationFile? OpenFound(Station station)
        {
            // --mode picks the stations of one kind. Any mode but the two kinds of FM is a way to hear AM.
            if (TunerOptions.Mode.In(parsed) is { } mode
                && station.Mode != (mode == Mode.Wfm || mode == Mode.Nfm ? mode : Mode.Am))
                return null;
            TunerSettings settings =
                TunerOptions.Apply(parsed, new(station.Mode) { DeemphasisMicroseconds = region.DeemphasisMicroseconds });
            return Open(new(Math.Round(station.CarrierHz), settings), station.FrequencyHz);
        }
    }

    private static void Receive(
        ManyStationReceiver receiver, IEnumerable<StationFile> named, RdsFile? rds, SourceReader reader, CancellationToken stop)
    {
        try
        {
            foreach (StationFile file in named)
                receiver.Add(file);
            rds?.Begin();
            using var progress = new Progress("Demodulating", reader.SampleCount);
            Func<string> detail = () => $"{Quantity.FormatTime(reader.SecondsRead)}, {receiver.Files.Count} stations";
            receiver.Run(AfterRound, stop);
            reader.RequireSamples();

            void AfterRound()
            {
                foreach (StationFile file in receiver.Files)
                    file.PassGroupsTo(rds?.Log);
                progress.Report(reader.SamplesRead, detail);
            }
        }
        catch when (reader.ShouldDiscardOutput(receiver.Files.Any(file => file.Output.HasOutputFailed)))
        {
            foreach (StationFile file in receiver.Files)
                file.Output.Discard();
            rds?.Discard();
            throw;
        }
        if (receiver.Files.Count > 0)
            return;
        rds?.Discard();
        throw new SdrException($"No stations were found in {reader.Source.Name}. Name one with --freq instead of --all.");
    }

    /// <summary>Centres a radio so that it holds all the stations, with its DC spike as far from any as can be.</summary>
    private static void Place(IRadio radio, List<Tuning> named, StationPicker picker)
    {
        const int Tries = 64;
        if (named.Count < 2)
        {
            picker.Pick(named.FirstOrDefault()?.FrequencyHz);
            return;
        }
        double lowHz = named.Min(tuning => tuning.FrequencyHz - tuning.HalfWidthHz);
        double highHz = named.Max(tuning => tuning.FrequencyHz + tuning.HalfWidthHz);
        double slackHz = Placement.UsableShare * radio.SampleRateHz - (highHz - lowHz) / 2;
        if (slackHz < 0)
        {
            double neededHz = Math.Ceiling((highHz - lowHz) / 2 / Placement.UsableShare / 1e5) * 1e5;
            throw new SdrException($"These frequencies are too far apart for {Quantity.FormatRate(radio.SampleRateHz)}. "
                + $"Choose closer ones, or pass --rate {Quantity.FormatArgument(neededHz)} or more if the radio can do it.");
        }
        double[] centersHz =
        [
            .. Enumerable.Range(-Tries, 2 * Tries + 1).Select(k => Math.Round((lowHz + highHz) / 2 + slackHz * k / Tries))
                .Where(centerHz => radio.TuningRanges.Any(range => range.Contains(centerHz))),
        ];
        if (centersHz.Length == 0)
            throw new SdrException(Placement.OutOfReach(radio, named[0].FrequencyHz));
        radio.Tune(centersHz.MaxBy(centerHz => named.Min(tuning => Math.Abs(tuning.FrequencyHz - centerHz))));
    }

    private static void CheckUsage(ParseResult parsed, string folder)
    {
        if (folder == AudioRequest.StandardOutput || File.Exists(folder)
            || (!Directory.Exists(folder) && folder.EndsWith(".wav", StringComparison.OrdinalIgnoreCase)))
            throw new UsageException($"Several stations need a file each, so --output must name a folder, not '{folder}'.");
        if (parsed.Has(All) && parsed.Has(TunerOptions.Bandwidth) && !parsed.Has(TunerOptions.Mode))
            throw new UsageException("--bandwidth belongs to one mode, and --all finds several. Add --mode.");
    }
}
