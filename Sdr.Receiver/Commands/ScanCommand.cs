using Sdr.Dsp;
using Sdr.Dsp.Finding;
using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Commands.Reporting;
using Sdr.Receiver.Reception;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Commands;

/// <summary><c>sdr scan</c>: reads a whole recording, or sweeps a radio, and lists the stations.</summary>
internal static class ScanCommand
{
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
        command.SetAction(parsed =>
            Run(SourceRequest.In(parsed), From.In(parsed), To.In(parsed), isJson: parsed.Has(CommonOptions.Json)));
        return command;
    }

    private static void Run(SourceRequest request, double? fromHz, double? toHz, bool isJson)
    {
        BandPlan bands = request.Region.BandPlan;
        bool sweeps = SourceOpener.IsLive(request.Name) && request.CenterHz is null;
        FrequencyRange range = RangeOf(fromHz, toHz, sweeps ? bands : null);
        using var interruption = new Interruption();
        CancellationToken stop = interruption.Token;
        using ISampleSource source = SourceOpener.Open(request, stop);
        var finder = new StationFinder(bands, FinderOptions.Thorough(source is IRadio)) { Window = range };
        var plan = new Plan { ZoneHz = fromHz ?? source.CenterHz };
        if (!sweeps)
            RequireOverlap(source, range, plan.ZoneHz);

        // A recording is read to its end, so that a short call is found. A radio goes round again if there is a duration to fill.
        if (source is IRadio radio)
        {
            List<Turn> turns = sweeps ? Sweep.TurnsOver(radio, range.LowHz, range.HighHz) : [new(CenterHz: null, range)];
            if (turns.Count == 0)
                throw new SdrException(Placement.OutOfReach(radio, range.LowHz));
            var tour = new Tour(turns, Repeats: request.Stretch.DurationSeconds is not null);
            plan = plan with { Sweep = new Sweep(finder), Tour = tour };
        }
        var planner = new Planner(source, plan, bandPlan: null, Messages.Tell);
        using var reader = new SourceReader(source, request.Stretch);
        using var engine = Engine.ForFinder(reader, planner, request.Input, finder);
        if (source is IRadio)
            SweepRadio(engine, planner, reader, finder, stop);
        else
            ReadRecording(engine, reader, finder, stop);
        finder.Finish();
        if (reader.SamplesRead == 0)
            throw new SdrException($"No samples came from {source.Name}.");
        InputFaultReport.Warn(reader.LostSamples, engine.InvalidSamples, source.SampleRateHz);

        Station[] stations = [.. finder.Stations.Where(station => range.Contains(station.FrequencyHz))];
        if (stations.Length == 0)
            Messages.Note(
                source is IRadio ? "No stations were found. Check the antenna, or raise --gain." : "No stations were found.");
        else if (source.Format.IsComplex && reader.Stamp.CenterHz == 0)
            Messages.Note(
                "The recording does not give its centre, so these frequencies are offsets. Pass --center for true ones.");
        StationTable.Print(stations, isJson, request.Region.UsesRbds);
        reader.RequireFinished(stop);
    }

    /// <summary>For a sweep, a missing limit is that of the other limit's band, or else of the FM band.</summary>
    private static FrequencyRange RangeOf(double? fromHz, double? toHz, BandPlan? sweptPlan)
    {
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

    private static void RequireOverlap(ISampleSource source, FrequencyRange range, double zoneHz)
    {
        IReadOnlyList<double> centersHz = (source as Recording)?.CentersHz ?? [source.CenterHz];
        List<Band> bands = [.. centersHz.Select(centerHz => InputStage.BandOf(source, centerHz, zoneHz)).Distinct()];
        if (bands.TrueForAll(band => band.HighHz < range.LowHz || band.LowHz > range.HighHz))
            throw new SdrException(Placement.OutOfReach(double.IsFinite(range.LowHz) ? range.LowHz : range.HighHz, bands));
    }

    private static void ReadRecording(Engine engine, SourceReader reader, StationFinder finder, CancellationToken stop)
    {
        using var progress = new Progress("Scanning", reader.SampleCount);
        Func<string> found = () => $"{finder.Stations.Count} found";
        var overload = new OverloadMeter(reader.Source.Format, reader.Source.SampleRateHz);
        bool isClipped = false;
        bool AfterBlock()
        {
            overload.Measure(reader.Bytes);
            isClipped |= overload.IsOverloaded;
            progress.Report(reader.SamplesRead, found);
            return false;
        }

        void ReadAgain()
        {
            reader.Seek(0);
            engine.Run(() => false, stop);
        }

        engine.Run(AfterBlock, stop);
        if (isClipped && reader.Source.Format.BytesPerComponent <= 2)
            Messages.Warning("The recording is clipped, so some stations may be false. Record with a lower --gain.");
        if (reader.CanSeek && !stop.IsCancellationRequested)
            finder.RepeatIfShort(ReadAgain);
    }

    private static void SweepRadio(
        Engine engine, Planner planner, SourceReader reader, StationFinder finder, CancellationToken stop)
    {
        Tour tour = planner.Plan.Tour!;
        bool hasReachedLast = false;
        using var progress = new Progress("Scanning", reader.SampleCount ?? tour.Turns.Count);
        Func<string> place = () => $"{Roughly(tour.Turn.CenterHz ?? reader.Stamp.CenterHz)}, {finder.Stations.Count} found";
        bool IsOver()
        {
            tour = planner.Plan.Tour ?? tour;
            hasReachedLast |= tour.Index == tour.Turns.Count - 1;
            progress.Report(tour.Repeats ? reader.SamplesRead : tour.Index, place);
            return planner.Plan.Tour is null;
        }

        engine.Run(IsOver, stop);
        if (!hasReachedLast && tour.Turn.CenterHz is { } centerHz)
            Messages.Warning($"The sweep stopped early, near {Roughly(centerHz)}.");
    }

    private static string Roughly(double frequencyHz) => Quantity.FormatHertz(Math.Round(frequencyHz / 1e4) * 1e4);
}
