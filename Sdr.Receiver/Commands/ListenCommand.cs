using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Audio;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Commands.Reporting;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Remote;
using Sdr.Receiver.Session;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;
using Sdr.Receiver.Ui;
using Sdr.Receiver.Ui.Input;
using Sdr.Receiver.Web;

namespace Sdr.Receiver.Commands;

/// <summary><c>sdr listen</c>: a receiver between a source and the speaker, driven by the screen or by remote control.</summary>
internal sealed class ListenCommand
{
    private const int LongestDrainMilliseconds = 400;
    private const int LongestLogWaitMilliseconds = 300;
    private const int MostQueuedCallBlocks = 4 * BackgroundSink.BlocksPerChannel;

    private static readonly ValueOption<double?> Frequency = CommonOptions.FrequencyOption(
        "The frequency to hear, such as 100.3M. Default: a radio's last station, or the recording's centre.");

    private static readonly Option<bool> Headless =
        CommonOptions.Flag("--headless", "Play with only a status line, as happens anyway with no terminal.");

    private static readonly ValueOption<double?> Fps = new(
        "--fps", "N", $"The screen's frames a second. Default: {ScreenOptions.DefaultFramesPerSecond}.",
        text => OptionValues.Within(Quantity.ParseNumber(text, "fps"), 1, ScreenOptions.MaxFramesPerSecond, "frames a second"));

    private static readonly ValueOption<string> AudioDevice = new(
        "--audio-device", "NAME", "The sound output, by a part of the name that 'sdr devices' lists.", text => text);

    private static readonly ValueOption<double?> Volume = new(
        "--volume", "DB", "The speaker's level, such as -10. Default: as the screen last had it, or 0 when headless.",
        text => OptionValues.Within(
            Quantity.ParseNumber(text, "db"), ReceiverControls.LeastVolumeDb, ReceiverControls.MostVolumeDb, "dB"));

    private static readonly ValueOption<string> Rigctl = new(
        "--rigctl", "PORT",
        "Take remote control in gqrx's dialect, on loopback unless ADDRESS:PORT is given. Default port: 7356.", text => text)
    {
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly ValueOption<IPEndPoint> Http = new(
        "--http", "[ADDRESS:]PORT", "Serve the sound and a page that tunes, on loopback unless an address is given.",
        text => WebServer.Port.Parse(text));

    private static readonly ValueOption<double?> Rewind = new(
        "--rewind", "TIME|off", "How much of a radio's past is kept. Default: 60 seconds.",
        text => text.Equals("off", StringComparison.OrdinalIgnoreCase) ? 0 : Quantity.ParseTime(text));

    private static readonly Option<bool> Loop = CommonOptions.Flag("--loop", "Start a recording again at its end.");

    private readonly ParseResult _parsed;
    private readonly Region _region;
    private readonly SettingsStore _settings = new();
    private readonly bool _hasScreen;
    private readonly NoticeLog _notices = new() { Listener = Messages.Tell };

    private ListenCommand(ParseResult parsed)
    {
        (_parsed, _region) = (parsed, CommonOptions.RegionIn(parsed));
        _hasScreen = !parsed.Has(Headless) && !Console.IsOutputRedirected
            && CommonOptions.Rds.In(parsed) != OutputFile.StandardOutput;
    }

    public static Subcommand Create()
    {
        var command = new Subcommand(
            "listen", "Hear a radio, a recording or the demo band, with a waterfall. This is what plain 'sdr' does.",
            "sdr demo", "sdr rtlsdr -f 100.3M", "sdr capture.sigmf-meta --loop", "sdr demo --watch 118M:120M:25k",
            "sdr listen rtlsdr -f 145.5M --squelch auto --headless --rigctl", "sdr rtlsdr --http 8073")
        {
            CommonOptions.OptionalSource,
            { "Common options", [Frequency, TunerOptions.Mode, TunerOptions.Squelch, CommonOptions.Gain, Volume, AudioDevice] },
            { "Many channels", [WatchOptions.Watch, WatchOptions.Calls] },
            { "Remote use and scripts", [Headless, Http, Rigctl, CommonOptions.Rds, CommonOptions.Force] },
            { "Noise and interference", TunerOptions.ForNoise },
            { "Reception", [.. TunerOptions.All, CommonOptions.Region] },
            { "Radios", CommonOptions.ForRadios },
            { "Any source", CommonOptions.ForAnySource },
            { "Recordings", [Loop, .. CommonOptions.ForRecordings] },
            { "The screen", [Rewind, Fps] },
        };
        command.SetAction(parsed => new ListenCommand(parsed).Run());
        return command;
    }

    private void Run()
    {
        // The screen sets the console's encoding, which would reopen standard error after the driver log has taken it over.
        Console.SetError(Console.Error);
        WatchOptions.Check(_parsed);
        (string sourceName, IPEndPoint? remoteEndpoint) = ChooseSourceAndRemote();
        using TcpListener? webPort = Http.In(_parsed) is { } endpoint ? WebServer.Port.Listen(endpoint) : null;
        using var interruption = new Interruption();
        using ISampleSource source = SourceOpener.Open(_parsed, sourceName, interruption.Token);
        if (_parsed.Has(Loop) && source is not Recording { SampleCount: not null })
            throw new UsageException("--loop plays a file again, which a radio or a pipe cannot do. Leave it out.");

        // These have been printed, but the screen will cover that.
        foreach (string warning in (source as IRadio)?.Warnings ?? (source as Recording)?.Warnings ?? [])
            _notices.Add(new(warning, IsProblem: true), isQuiet: true);
        RadioSetup? setup = source is IRadio ? new(sourceName, CommonOptions.RadioOptionsIn(_parsed)) : null;
        string? sourceKind = setup?.Kind;
        WatchPlan? watch = PlanWatch(source, sourceKind, interruption.Token);
        Tuning tuning = watch?.Entries[0].Tuning ?? PickStation(source, sourceKind, interruption.Token);
        using BackgroundSink? calls = OpenCalls(), rds = OpenRdsLog(source, watch?.Tunings ?? [tuning]);

        // A watch is planned for its radio, and its channel is not the station to come back to.
        setup = watch is null ? setup : null;
        bool expectsBursts = source is IRadio { SendsBursts: true };
        using ISpeaker speaker = Speaker.Open(AudioDevice.In(_parsed), expectsBursts, interruption.Token);

        using AudioStreams? streams = webPort is null ? null : new(Tell);
        var receiver = new RadioSwitch(source, speaker, OptionsFor(tuning, watch, [rds, streams], calls) with { Setup = setup },
            (radio, stop) => SourceOpener.Reopen(radio, _region, stop))
        {
            CheckSource = SourceOpener.WhyNotLive,
        };
        using (receiver)
        using (RigctlServer? remote = remoteEndpoint is null ? null : RigctlServer.Start(receiver, remoteEndpoint))
        using (WebServer? web = webPort is null ? null : new(webPort, receiver, new(streams!, _region, new(), Tell)))
        {
            if (web is not null)
                Tell(new($"Listen at {web.Url}"));
            if (remote is not null)
                Messages.Note($"Remote control on {remote.Endpoint}");
            if (_hasScreen)
                ShowScreen(receiver, source is IRadio, interruption.Token);
            else
                PlayHeadless(receiver, interruption.Token);
        }
        calls?.Dispose();
        calls?.Worker.Join();
        if (calls?.DroppedFrames > 0)
        {
            string lost = Quantity.FormatSeconds((double)calls.DroppedFrames / ISpeaker.RateHz);
            Messages.Warning($"The disk was too slow, and {lost} of calls were lost.");
        }
        rds?.Dispose();
        rds?.Worker.Join(LongestLogWaitMilliseconds);
        if (rds?.DroppedRdsGroups > 0)
            Messages.Warning($"The RDS log was too slow, and {rds.DroppedRdsGroups} groups were lost.");
        receiver.ThrowIfFailed();
        InputFaultReport.Warn(_hasScreen ? 0 : receiver.Snapshot.LostSamples, receiver.InvalidSamples, source.SampleRateHz);
    }

    private (string Source, IPEndPoint? Remote) ChooseSourceAndRemote()
    {
        string? source = _parsed.GetValue(CommonOptions.OptionalSource), address = Rigctl.In(_parsed);

        // In "--rigctl demo" the parser takes the source for the port.
        if (source is null && address is not null && (SourceOpener.IsLive(address) || address == "-" || File.Exists(address)))
            (source, address) = (address, null);
        IPEndPoint? remote = _parsed.Has(Rigctl) ? RigctlServer.Port.Parse(address) : null;
        source ??= RadioCatalog.FindFirst();
        if (source is null)
            _notices.Add(new("No radio found: this is the demo band. 'sdr devices' says why."));
        return (source ?? SourceOpener.Demo, remote);
    }

    /// <summary>With <c>--calls</c> alone, the one station is the list.</summary>
    private WatchPlan? PlanWatch(ISampleSource source, string? sourceKind, CancellationToken stop)
    {
        if (_parsed.Has(WatchOptions.Watch))
            return WatchOptions.PlanIn(_parsed, [Frequency.In(_parsed)], source, _region, decodesRds: true, Tell);
        if (!_parsed.Has(WatchOptions.Calls))
            return null;
        Tuning station = WatchOptions.WithSquelch(_parsed, PickStation(source, sourceKind, stop));
        return new([new(station, Name: null)], source is IRadio ? [source.CenterHz] : []);
    }

    private Tuning PickStation(ISampleSource source, string? sourceKind, CancellationToken stop)
    {
        var picker = new StationPicker(_parsed, source, _region, Tell)
            .WithPreview(leavesEmptyCenter: true, stop);
        double? typedHz = Frequency.In(_parsed);
        bool resumes = typedHz is null && sourceKind is not null && !_parsed.Has(CommonOptions.Center);
        if (!resumes || _settings.LastStation(sourceKind!) is not { } last)
            return picker.Pick(typedHz);

        var saved = new TunerSettings(last.Mode)
        {
            BandwidthHz = last.BandwidthHz,
            CtcssHz = last.CtcssHz,
            DeemphasisMicroseconds = _region.DeemphasisMicroseconds,
        };
        bool isInReach = Placement.CenterHz((IRadio)source, new Tuning(last.FrequencyHz, saved), isMovingUp: false) is not null;
        return isInReach ? picker.Pick(last.FrequencyHz, saved) : picker.Pick(null);
    }

    private BackgroundSink? OpenRdsLog(ISampleSource source, List<Tuning> stations)
    {
        if (CommonOptions.Rds.In(_parsed) is not { } path)
            return null;
        OutputGuard.Protect(source, path);
        OutputGuard.Protect(WatchOptions.Watch.AllIn(_parsed), path);
        CommonOptions.WarnIfNoRds(stations);
        var log = new RdsLog(OutputFile.Create(path, _parsed.Has(CommonOptions.Force), hidden: true), _region.UsesRbds,
            namesFrequency: _parsed.Has(WatchOptions.Watch));
        return new(log, TellFailure);
    }

    private BackgroundSink? OpenCalls()
    {
        if (WatchOptions.Calls.In(_parsed) is not { } folder)
            return null;
        var rules = new SinkSet(_parsed.Has(CommonOptions.Force), isRepeatable: false);
        return new(CallFiles.WithLog(folder, new(), rules, Tell), TellFailure, MostQueuedCallBlocks);
    }

    private void Tell(Notice notice) => _notices.Add(notice);

    private void TellFailure(BackgroundSink sink, Exception? failure)
    {
        if (failure is not null)
            Tell(new(failure.Message, IsProblem: true));
    }

    private ReceiverOptions OptionsFor(Tuning tuning, WatchPlan? watch, ISink?[] sinks, BackgroundSink? calls) =>
        new(tuning with { Settings = tuning.Settings with { DecodeRds = true } }, _region)
        {
            IsFrequencyChosen = _parsed.Has(Frequency),
            Input = CommonOptions.InputSettingsIn(_parsed),
            StartSeconds = CommonOptions.Start.In(_parsed),
            DurationSeconds = CommonOptions.Duration.In(_parsed),
            IsLooping = _parsed.Has(Loop),

            // Without the screen nothing can go back or turn the volume up again.
            RewindSeconds = _hasScreen && watch is null ? Rewind.In(_parsed) ?? ReceiverOptions.DefaultRewindSeconds : 0,
            VolumeDb = Volume.In(_parsed) ?? (_hasScreen ? _settings.Preferences.VolumeDb ?? 0 : 0),
            Notices = _notices,
            Sinks = [.. sinks.OfType<ISink>()],
            Watch = watch,
            CallSinks = calls is null ? [] : [calls],
            KeepsRecentCalls = _hasScreen || _parsed.Has(Http),
        };

    private void ShowScreen(RadioSwitch receiver, bool isRadio, CancellationToken interrupted)
    {
        // A recording stays on the screen at its end, where it can be wound back.
        CancellationToken radioEnded = isRadio ? receiver.Ended : default;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupted, radioEnded);

        // The screen shows the notices itself, the earlier ones included.
        _notices.Listener = null;
        try
        {
            var options = new ScreenOptions(_region, _settings, new BookmarkStore())
            {
                FramesPerSecond = Fps.In(_parsed) ?? ScreenOptions.DefaultFramesPerSecond,
            };
            RadioScreen.Run(receiver, options, stop.Token);
        }
        finally
        {
            _notices.Listener = Messages.Tell;
        }
    }

    private void PlayHeadless(RadioSwitch receiver, CancellationToken interrupted)
    {
        string? earlierProblem = _settings.Problem;
        if (earlierProblem is not null)
            Messages.Warning(earlierProblem);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupted, receiver.Ended);
        HeadlessStatus.Show(receiver, stop.Token);

        ReceiverSnapshot last = receiver.Snapshot;
        interrupted.WaitHandle.WaitOne((int)Math.Min(LongestDrainMilliseconds, 1000 * last.Speaker.DelaySeconds));
        string? problem = last.Setup is null ? null : _settings.SaveLastStation(last.Setup.Kind, last.ToPreset());
        if (problem is not null && earlierProblem is null)
            Messages.Warning(problem);
    }
}
