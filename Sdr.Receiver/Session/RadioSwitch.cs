using Sdr.Hardware;
using Sdr.Hardware.Audio;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>
/// A receiver that outlives its radio. A session is built round one source at one rate, so
/// <see cref="ReceiverCommand.ChangeRadio"/> replaces it, and carries the station, the volume and the observers over.
/// A radio can be open only once, so the old one is closed first, and is opened again if the new one fails.
/// </summary>
internal sealed class RadioSwitch : IReceiver, IDisposable
{
    public const string Refusal = "A recording or a watch keeps its source. Start sdr again for another.";

    private readonly Lock _gate = new();
    private readonly ISpeaker _speaker;
    private readonly ReceiverOptions _options;
    private readonly Func<RadioSetup, CancellationToken, IRadio> _open;
    private readonly Dictionary<IBandObserver, IDisposable> _feeds = [];

    /// <summary>Each radio keeps its own options, so that one's bias tee or correction is never applied to another.</summary>
    private readonly Dictionary<string, RadioOptions> _optionsBySource = new(StringComparer.OrdinalIgnoreCase);
    private readonly CancellationTokenSource _stop = new(), _ended = new();
    private volatile ReceiverSession _session;
    private ISampleSource _source;
    private CancellationTokenRegistration _endRelay;
    private Worker? _change;
    private bool _isChanging;

    /// <param name="source">The first source. It is disposed here only if it is replaced.</param>
    /// <param name="speaker">It stays the caller's.</param>
    /// <param name="options">For the first session. With no <see cref="ReceiverOptions.Setup"/>, that is the only one.</param>
    /// <param name="open">Opens a radio.</param>
    public RadioSwitch(
        ISampleSource source, ISpeaker speaker, ReceiverOptions options, Func<RadioSetup, CancellationToken, IRadio> open)
    {
        (_source, _speaker, _options, _open) = (source, speaker, options, open);
        _session = new(source, speaker, options);
        _endRelay = _session.Ended.Register(_ended.Cancel);
    }

    /// <summary>Gives null, or why a name is no radio's. It is asked first, so that a slip of the keys closes nothing.</summary>
    public Func<string, string?> CheckSource { get; init; } = _ => null;

    /// <inheritdoc cref="ReceiverSession.Ended"/>
    public CancellationToken Ended => _ended.Token;

    public long InvalidSamples => _session.InvalidSamples;

    public ReceiverSnapshot Snapshot => _session.Snapshot;

    public string? Send(ReceiverCommand command)
    {
        lock (_gate)
        {
            return _isChanging ? "The radio is being changed. Try again in a moment."
                : command is ReceiverCommand.ChangeRadio change ? Begin(change) : _session.Send(command);
        }
    }

    public IDisposable Attach(IBandObserver observer)
    {
        lock (_gate)
            _feeds.Add(observer, _session.Attach(observer));
        return new Attachment(this, observer);
    }

    /// <inheritdoc cref="ReceiverSession.ThrowIfFailed"/>
    public void ThrowIfFailed()
    {
        _change?.ThrowIfFailed();
        _session.ThrowIfFailed();
    }

    public void Dispose()
    {
        _stop.Cancel();
        _change?.Join();
        _session.Dispose();
        if (_change is not null)
            _source.Dispose();
    }

    private string? Begin(ReceiverCommand.ChangeRadio change)
    {
        ReceiverSnapshot now = Snapshot;
        if (now.Setup is not { } old)
            return Refusal;
        if (now.IqRecording is not null || now.AudioRecording is not null)
            return "That would end the recording. Stop the recording first.";
        if (change.Source is not null && CheckSource(change.Source) is { } problem)
            return problem;

        _optionsBySource[old.Source] = old.Options;
        string source = change.Source ?? old.Source;
        RadioOptions kept = _optionsBySource.GetValueOrDefault(source) ?? new();
        var wanted = new RadioSetup(source, kept with
        {
            SampleRateHz = change.SampleRateHz ?? kept.SampleRateHz,
            Ppm = change.Ppm ?? kept.Ppm,
            WaitsForServer = false,
        });
        _isChanging = true;
        _change = new("change radio", () => Replace(old, wanted), failure =>
        {
            if (failure is not null)
                _ended.Cancel();
        });
        return null;
    }

    private void Replace(RadioSetup old, RadioSetup wanted)
    {
        _endRelay.Dispose();
        _session.Send(new ReceiverCommand.ReturnToLive());
        ReceiverSnapshot last = Snapshot;
        _session.Dispose();
        _source.Dispose();
        try
        {
            Start(wanted, last);
            Tell(new($"Opened the {_source.Name} at {Quantity.FormatRate(_source.SampleRateHz)}, "
                + $"corrected by {Quantity.FormatNumber(wanted.Options.Ppm)} ppm."));
        }
        catch (SdrException failure)
        {
            Start(old with { Options = old.Options with { WaitsForServer = true } }, last);
            Tell(new($"{failure.Message} The earlier setting is back.", IsProblem: true));
        }
    }

    private void Start(RadioSetup setup, ReceiverSnapshot last)
    {
        IRadio radio = _open(setup, _stop.Token);
        _source = radio;
        foreach (string warning in radio.Warnings)
            Tell(new(warning, IsProblem: true));
        if (setup.Source.Equals(last.Setup!.Source, StringComparison.OrdinalIgnoreCase))
            RestoreGains(radio, last.Radio!);
        Tuning tuning = Place(radio, new(last.FrequencyHz, last.Settings));

        // A muted session must not start with a burst of sound.
        double volumeDb = last.IsMuted ? double.NegativeInfinity : last.VolumeDb;
        var session = new ReceiverSession(radio, _speaker, _options with
        {
            Tuning = tuning,
            Setup = setup,
            StartSeconds = null,
            VolumeDb = volumeDb,
            DeemphasisByMode = _session.DeemphasisByMode,
        });
        session.Send(new ReceiverCommand.SetMuted(last.IsMuted));
        session.Send(new ReceiverCommand.SetVolume(last.VolumeDb));
        _endRelay = session.Ended.Register(_ended.Cancel);
        lock (_gate)
        {
            foreach (IBandObserver observer in _feeds.Keys.ToArray())
            {
                _feeds[observer].Dispose();
                _feeds[observer] = session.Attach(observer);
            }
            (_session, _isChanging) = (session, false);
        }
    }

    private static void RestoreGains(IRadio radio, RadioStatus before)
    {
        foreach (GainStage stage in before.Gains.Where(stage => radio.Status.Gains.Any(own => own.Name == stage.Name)))
            radio.SetGain(stage.Name, stage.GainDb);
        if (before.IsGainAutomatic == true)
            radio.SetAutomaticGain(true);
    }

    /// <summary>Tunes a radio beside the station, or if that is out of its reach, as near the FM band as it goes.</summary>
    private Tuning Place(IRadio radio, Tuning tuning)
    {
        if (Placement.CenterHz(radio, tuning, isMovingUp: false) is null)
        {
            Tell(new(Placement.OutOfReach(radio, tuning.FrequencyHz), IsProblem: true));
            BandPlan plan = _options.Region.BandPlan;
            double usualHz = plan.Snap((plan.FmBroadcast.LowHz + plan.FmBroadcast.HighHz) / 2);
            double nearestHz = radio.TuningRanges
                .Select(range => Math.Clamp(usualHz, Math.Ceiling(range.LowHz), Math.Floor(range.HighHz)))
                .MinBy(hertz => Math.Abs(hertz - usualHz));
            tuning = tuning.MovedTo(nearestHz, plan.ModeAt(nearestHz));
        }
        radio.Tune(Placement.CenterHz(radio, tuning, isMovingUp: false)!.Value);
        return tuning;
    }

    private void Tell(Notice notice) => _options.Notices.Add(notice);

    private sealed class Attachment(RadioSwitch owner, IBandObserver observer) : IDisposable
    {
        public void Dispose()
        {
            IDisposable? feed;
            lock (owner._gate)
                owner._feeds.Remove(observer, out feed);
            feed?.Dispose();
        }
    }
}
