using System.CommandLine;
using Sdr.Dsp;
using Sdr.Dsp.Finding;
using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Commands.Reporting;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Commands;

/// <summary><c>sdr scan</c>: reads a whole recording, or sweeps a radio, and lists the stations.</summary>
internal static class ScanCommand
{
    private const double LeastDwellSeconds = 0.5;
    private const double MostDwellSeconds = 30;

    private static readonly ValueOption<double?> From = new(
        "--from", "HZ", "The lowest frequency. Default: all of a recording, or a radio's FM band.",
        text => Quantity.ParseFrequency(text));

    private static readonly ValueOption<double?> To =
        new("--to", "HZ", "The highest frequency.", text => Quantity.ParseFrequency(text));

    public static Subcommand Create()
    {
        var command = new Subcommand(
            "scan", "List the stations in a recording or on the air, by name.",
            "sdr scan rtlsdr", "sdr scan rtlsdr --from 144M --to 146M --duration 1m", "sdr scan band.sigmf-meta --json")
        {
            CommonOptions.Source, From, To, CommonOptions.Json, CommonOptions.ForTimeRange, CommonOptions.ForRecordings,
            CommonOptions.ForRadios, CommonOptions.ForCorrection, CommonOptions.Region,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        Region region = CommonOptions.RegionIn(parsed);
        string name = parsed.GetRequiredValue(CommonOptions.Source);
        bool sweeps = SourceOpener.IsLive(name) && !parsed.Has(CommonOptions.Center);
        FrequencyRange range = RangeIn(parsed, sweeps ? region.BandPlan : null);
        using var interruption = new Interruption();
        using ISampleSource source = SourceOpener.Open(parsed, name, interruption.Token);
        List<SweepStep> steps = sweeps ? Sweep.Plan((IRadio)source, range.LowHz, range.HighHz) : [];
        if (sweeps)
            ((IRadio)source).Tune(steps[0].CenterHz);

        using var reader = new SourceReader(source, CommonOptions.Start.In(parsed), CommonOptions.Duration.In(parsed));
        var iq = new IqReader(reader, CommonOptions.InputSettingsIn(parsed), From.In(parsed) ?? source.CenterHz);
        var finder = new StationFinder(region.BandPlan, FinderOptions.Thorough(source is IRadio)) { Window = range };
        if (sweeps)
            SweepRadio(steps, reader, iq, finder, interruption.Token);
        else
            ReadSpan(range, reader, iq, finder, interruption.Token);
        finder.Finish();
        if (reader.SamplesRead == 0)
            throw new SdrException($"No samples came from {source.Name}.");
        iq.ReportFaults();

        Station[] stations = [.. finder.Stations.Where(station => range.Contains(station.FrequencyHz))];
        if (stations.Length == 0)
            Messages.Note(
                source is IRadio ? "No stations were found. Check the antenna, or raise --gain." : "No stations were found.");
        else if (iq.Band.CenterHz == 0)
            Messages.Note(
                "The recording does not give its centre, so these frequencies are offsets. Pass --center for true ones.");
        StationTable.Print(stations, parsed.Has(CommonOptions.Json), region.UsesRbds);
        reader.RequireFinished(interruption.Token);
        return 0;
    }

    /// <summary>For a sweep, a missing limit is that of the other limit's band, or else of the FM band.</summary>
    private static FrequencyRange RangeIn(ParseResult parsed, BandPlan? sweptPlan)
    {
        double? fromHz = From.In(parsed), toHz = To.In(parsed);
        if (sweptPlan is not null && (toHz ?? fromHz) is > 0 and < Quantity.LeastBareHz and var bare)
            throw Quantity.NeedsUnit($"'{Quantity.FormatNumber(bare)}'", bare);
        if (sweptPlan is not null && (fromHz is null || toHz is null))
        {
            NamedBand band = (fromHz ?? toHz) is not { } limitHz ? sweptPlan.FmBroadcast : sweptPlan.BandAt(limitHz)
                ?? throw new UsageException($"{Quantity.FormatHertz(limitHz)} is in no known band. Give both --from and --to.");
            (fromHz, toHz) = (fromHz ?? band.LowHz, toHz ?? band.HighHz);
        }
        if (fromHz >= toHz)
            throw new UsageException(
                $"--from ({Quantity.FormatHertz(fromHz.Value)}) must be below --to ({Quantity.FormatHertz(toHz.Value)}).");
        return new(fromHz ?? double.NegativeInfinity, toHz ?? double.PositiveInfinity);
    }

    /// <summary>A recording is read to its end, so that a short call is found. A radio is heard until all is named.</summary>
    private static void ReadSpan(
        FrequencyRange range, SourceReader reader, IqReader iq, StationFinder finder, CancellationToken stop)
    {
        List<Band> bands = reader.Source is Recording { Format.IsComplex: true } recording
            ? [.. recording.CentersHz.Select(centerHz => iq.Band with { CenterHz = centerHz })] : [iq.Band];
        if (bands.TrueForAll(band => band.HighHz < range.LowHz || band.LowHz > range.HighHz))
            throw new SdrException(Placement.OutOfReach(double.IsFinite(range.LowHz) ? range.LowHz : range.HighHz, bands));

        using var progress = new Progress("Scanning", reader.SampleCount);
        Func<string> found = () => $"{finder.Stations.Count} found";
        bool endsByItself = reader.Source is Recording || reader.SampleCount is not null;
        var overload = new OverloadMeter(reader.Source.Format, reader.Source.SampleRateHz);
        bool isClipped = false;
        Dwell(iq, finder, centerHz: null, endsByItself, AfterPiece, stop);
        if (isClipped && reader.Source is Recording { Format.BytesPerComponent: <= 2 })
            Messages.Warning("The recording is clipped, so some stations may be false. Record with a lower --gain.");
        if (reader.CanSeek && !stop.IsCancellationRequested)
            finder.RepeatIfShort(ReadAgain);

        void AfterPiece()
        {
            overload.Measure(reader.Bytes);
            isClipped |= overload.IsOverloaded;
            progress.Report(reader.SamplesRead, found);
        }

        void ReadAgain()
        {
            reader.Seek(0);
            Dwell(iq, finder, centerHz: null, staysToEnd: true, () => { }, stop);
        }
    }

    /// <summary>Goes over the range once, or again and again if there is a duration to fill.</summary>
    private static void SweepRadio(
        List<SweepStep> steps, SourceReader reader, IqReader iq, StationFinder finder, CancellationToken stop)
    {
        bool repeats = reader.SampleCount is not null;
        using var progress = new Progress("Scanning", reader.SampleCount ?? steps.Count);
        for (int done = 0; repeats || done < steps.Count; done++)
        {
            SweepStep step = steps[done % steps.Count];
            if (done > 0 && steps.Count > 1)
                ((IRadio)reader.Source).Tune(step.CenterHz);
            finder.Window = new(step.LowHz, step.HighHz);
            Func<string> place = () => $"{Roughly(step.LowHz)}, {finder.Stations.Count} found";
            void Report() => progress.Report(repeats ? reader.SamplesRead : done, place);
            if (Dwell(iq, finder, step.CenterHz, staysToEnd: false, Report, stop, (IRadio)reader.Source))
                continue;
            if (done < steps.Count - 1)
                Messages.Warning($"The sweep stopped early, near {Roughly(step.CenterHz)}.");
            return;
        }
    }

    /// <summary>
    /// Feeds the finder, skipping samples from before a retune to <paramref name="centerHz"/>. Returns false if they end.
    /// </summary>
    private static bool Dwell(
        IqReader iq, StationFinder finder, double? centerHz, bool staysToEnd, Action report, CancellationToken stop,
        IRadio? radio = null)
    {
        double seconds = 0, waited = 0;
        while (staysToEnd || seconds < LeastDwellSeconds || (!finder.IsSettled && seconds < MostDwellSeconds))
        {
            if (!iq.Read(out IqBlock block, stop))
                return false;
            report();
            if (Math.Abs(iq.Band.CenterHz - (centerHz ?? iq.Band.CenterHz)) > iq.Band.SampleRateHz / 20)
            {
                // The radio's feed warns of a refusal, and the sweep goes on past it.
                if (radio?.Status.Refusal?.CenterHz == centerHz)
                    return true;
                if ((waited += block.Seconds) > MostDwellSeconds)
                    throw new SdrException($"The radio would not tune to {Roughly(centerHz!.Value)}. Narrow --from and --to.");
                continue;
            }
            finder.Process(block.Samples, block.Band, block.IsContinuous);
            seconds += block.Seconds;
        }
        return true;
    }

    private static string Roughly(double frequencyHz) => Quantity.FormatHertz(Math.Round(frequencyHz / 1e4) * 1e4);
}
