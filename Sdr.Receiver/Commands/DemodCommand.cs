using System.CommandLine;
using Sdr.Dsp;
using Sdr.Dsp.Finding;
using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Commands;

/// <summary><c>sdr demod</c>: a channel bank on a source, as fast as the samples come.</summary>
internal sealed class DemodCommand(ParseResult parsed, Region region, SourceReader reader, DemodOutputs outputs)
{
    private readonly ChannelBank _bank = new();
    private TuningState? _follower;
    private StationSearch? _search;
    private Watch? _watch;

    public static Subcommand Create()
    {
        var command = new Subcommand(
            "demod", "Turn a station into audio: a WAV file, or raw samples on standard output.",
            "sdr demod rtlsdr -f 100.3M --duration 1:30 -o radio.wav",
            "sdr demod capture.cu8 -s 2.4M --center 145M -f 145.5M --squelch auto --split -o calls/",
            "sdr demod rtlsdr --watch 118M:120M:25k --calls calls",
            "sdr demod band.sigmf-meta --all -o stations/",
            "sdr demod rtlsdr -f 153.35M --deemphasis off --audio-rate 22050 -o - | multimon-ng -a POCSAG1200 -t raw -")
        {
            CommonOptions.Source,
            { "Common options", [DemodOptions.Output, DemodOptions.Frequencies, TunerOptions.Mode, CommonOptions.Duration] },
            { "Many channels", [DemodOptions.All, WatchOptions.Watch, WatchOptions.Calls] },
            { "Squelch", [TunerOptions.Squelch, TunerOptions.Ctcss, DemodOptions.Split] },
            {
                "Output",
                [DemodOptions.AudioRate, DemodOptions.IsFloat, TunerOptions.Multiplex, CommonOptions.Rds, CommonOptions.Force]
            },
            { "Noise and interference", TunerOptions.ForNoise },
            { "Reception", [.. TunerOptions.All, CommonOptions.Region] },
            { "Radios", CommonOptions.ForRadios },
            { "Any source", CommonOptions.ForAnySource },
            { "Recordings", CommonOptions.ForRecordings },
        };
        command.Validators.Add(DemodOptions.RequireOutput);
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        DemodOptions.Check(parsed);
        Region region = CommonOptions.RegionIn(parsed);
        using var interruption = new Interruption();
        using ISampleSource source = SourceOpener.Open(parsed, parsed.GetRequiredValue(CommonOptions.Source), interruption.Token);
        List<double?> typedHz = DemodOptions.Frequencies.AllIn(parsed);
        StationPicker picker =
            new StationPicker(parsed, source, region, Messages.Tell).WithPreview(leavesEmptyCenter: false, interruption.Token);
        WatchPlan? plan = !parsed.Has(WatchOptions.Watch) ? null
            : WatchOptions.PlanIn(parsed, typedHz, source, region, parsed.Has(CommonOptions.Rds), Messages.Tell);
        List<Tuning> stations = plan is not null ? plan.Tunings
            : DemodOptions.WritesFolder(parsed) ? picker.PickAll(typedHz)
            : [picker.Pick(typedHz.FirstOrDefault())];

        int blockSamples = plan is not null || DemodOptions.WritesFolder(parsed)
            ? ChannelBank.BlockSamplesFor(source.SampleRateHz)
            : IqReader.CachedSamples;
        using var reader = new SourceReader(
            source, CommonOptions.Start.In(parsed), CommonOptions.Duration.In(parsed), leastReadSamples: blockSamples);

        // A pipe may never end. After a file, the advice is the last word, where it is seen.
        if (picker.Advice is { } advice && !reader.IsOnDisk)
            Messages.Warning(advice);
        using var outputs = new DemodOutputs(parsed, reader, region);
        new DemodCommand(parsed, region, reader, outputs).Receive(stations, plan, blockSamples, interruption.Token);
        reader.RequireFinished(interruption.Token);
        if (picker.Advice is { } last && reader.IsOnDisk)
            Messages.Warning(last);
    }

    private void Receive(List<Tuning> stations, WatchPlan? plan, int blockSamples, CancellationToken stop)
    {
        var iq = new IqReader(
            reader, CommonOptions.InputSettingsIn(parsed), stations.FirstOrDefault()?.FrequencyHz ?? reader.Source.CenterHz,
            blockSamples);
        try
        {
            outputs.Open();
            if (parsed.Has(CommonOptions.Rds) && !parsed.Has(DemodOptions.All))
                CommonOptions.WarnIfNoRds(stations);
            if (plan is null)
                AddChannels(stations);
            else
                iq.RadioAway = (_watch = outputs.NewWatch(plan)).Flush;
            Demodulate(iq, stop);
        }
        catch when (reader.SamplesRead == 0 || (reader.IsOnDisk && !(_watch?.HasSinkFailed ?? _bank.HasSinkFailed)))
        {
            // What came from a radio or a pipe cannot be had again, and a full disk leaves valid files.
            outputs.Sinks.Discard();
            throw;
        }
        outputs.Finish(_bank.Channels);
        if (_watch?.Channels.Any(channel => channel.HasCalls) == false)
            Messages.Warning("The squelch never opened on any watched channel.");
        iq.ReportFaults();
    }

    private void AddChannels(List<Tuning> stations)
    {
        foreach (Tuning station in stations)
            _bank.Add(outputs.NewChannel(station));
        if (parsed.Has(DemodOptions.All))
        {
            // Each station's own tuner reads its name.
            FinderOptions options = FinderOptions.Thorough(isLive: reader.Source is IRadio) with { ReadsNames = false };
            _search = new(new(region.BandPlan, options), _bank, AddFound);
        }
        else if (!parsed.Has(DemodOptions.Frequencies))
        {
            BandPlan? modes = TunerOptions.ModeIn(parsed) is null ? region.BandPlan : null;
            _follower = new(reader.Source, _bank.Channels[0].Tuning, isChosen: false, modes);
        }
    }

    private void AddFound(Station station)
    {
        // --mode picks the stations of one kind. Any mode but the two kinds of FM is a way to hear AM.
        if (TunerOptions.ModeIn(parsed) is { } mode && station.Mode != (mode == Mode.Wfm || mode == Mode.Nfm ? mode : Mode.Am))
            return;
        TunerSettings settings =
            TunerOptions.Apply(parsed, new(station.Mode) { DeemphasisMicroseconds = region.DeemphasisMicroseconds });
        Channel channel = outputs.NewChannel(new(Math.Round(station.CarrierHz), settings), station.FrequencyHz);
        _bank.Add(channel, isPadded: outputs.WritesStreams);
    }

    private void Demodulate(IqReader iq, CancellationToken stop)
    {
        using var progress = new Progress("Demodulating", reader.SampleCount);
        Func<string> detail = () => Quantity.FormatTime(reader.SecondsRead)
            + (_watch is not null ? $", {_watch.InSpan.Count(channel => channel.IsActive)} active"
            : _bank.Channels.Count == 1 ? "" : $", {_bank.Channels.Count} stations");
        while (outputs.Sinks.IsWanted && iq.Read(out IqBlock block, stop))
        {
            Process(block);
            progress.Report(reader.SamplesRead, detail);
        }
        reader.RequireSamples();
        if (_watch is not null)
        {
            _watch.Flush();
            return;
        }
        _search?.Finish();
        _bank.Flush();
        if (_bank.Channels.Count == 0)
            throw new SdrException($"No stations were found in {reader.Source.Name}. Name one with --freq instead of --all.");
        if (_bank.Channels.All(channel => channel.AudioPosition + channel.Audio.Frames == 0))
            throw new SdrException("The samples are too few to give any audio. Check --rate.");
    }

    private void Process(IqBlock block)
    {
        if (_follower is not null)
            _bank.Channels[0].Tuning = _follower.Follow(reader.CenterHz, tuningThen: null, reader.Station).Tuning;
        if (_search is not null)
            _search.Process(block);
        else if (_watch is not null)
            _watch.Process(block);
        else
            _bank.Process(block);
        if (_watch?.NextCenterHz() is { } centerHz)
            ((IRadio)reader.Source).Tune(centerHz);
    }
}
