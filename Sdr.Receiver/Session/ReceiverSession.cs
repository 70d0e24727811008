using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Audio;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>
/// Owns a source's reader and its receive path, takes commands and gives snapshots. It plays from the moment it is made, on a
/// thread of its own. Commands only change the tuning, the playback and the recorders, which that thread reads between blocks.
/// </summary>
internal sealed class ReceiverSession : IReceiver, IDisposable
{
    private const double QuietestDb = -80;
    private const double LoudestDb = 50;
    private const int StopMilliseconds = 400;

    /// <summary>A watch has calls to finish.</summary>
    private const int WatchStopMilliseconds = 5000;

    private readonly Lock _gate = new();
    private readonly ISampleSource _source;
    private readonly ISpeaker _speaker;
    private readonly ReceiverOptions _options;
    private readonly SourceReader _reader;
    private readonly TuningState _tuning;
    private readonly RewindBuffer? _rewind;
    private readonly IPlayback _playback;
    private readonly Recorders _recorders;
    private readonly ReceivePath _path;
    private readonly CancellationTokenSource _stop = new();
    private readonly CancellationTokenSource _ended = new();
    private readonly Worker _worker;
    private double _volumeDb;
    private bool _isMuted;
    private volatile bool _hasFailed;

    /// <summary>The source and the speaker stay the caller's, to dispose after this.</summary>
    public ReceiverSession(ISampleSource source, ISpeaker speaker, ReceiverOptions options)
    {
        (_source, _speaker, _options) = (source, speaker, options);
        _reader = new SourceReader(source, options.StartSeconds, options.DurationSeconds, Tell, isForListening: true);
        _tuning = new(source, options.Tuning, options.IsFrequencyChosen, options.Region.BandPlan, options.DeemphasisByMode);
        if (source is IRadio)
        {
            long mostBytes = Math.Min(RewindBuffer.LargestBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4);
            _rewind = new RewindBuffer(source.Format, source.SampleRateHz, options.RewindSeconds, mostBytes);
        }
        _playback = _rewind is null ? new FilePlayback(_reader, options.Clock, options.IsLooping)
            : new LivePlayback(_reader, _rewind, _tuning);
        _recorders = new Recorders(_reader, options, Tell);
        _path = new ReceivePath(_reader, speaker, _tuning, _recorders, options);
        SetLoudness(options.VolumeDb, isMuted: false);
        _worker = new Worker("sound", Run, End);
    }

    /// <summary>Cancelled when the source first ends, or the receiver fails.</summary>
    public CancellationToken Ended => _ended.Token;

    public long InvalidSamples => _path.InvalidSamples;

    public Dictionary<Mode, double> DeemphasisByMode => _tuning.DeemphasisByMode;

    public ReceiverSnapshot Snapshot
    {
        get
        {
            (Tuning tuning, Band band) = _tuning.State;
            RadioStatus? radio = (_source as IRadio)?.Status;
            Timeline timeline = _playback.Timeline;
            bool isOffAir = radio?.Fault is not null && timeline.IsLive;
            (TunerStatus signal, double signalFrequencyHz) = isOffAir ? (Channel.NoSignal, double.NaN) : _path.Signal;
            return new()
            {
                SourceName = _source.Name,
                Band = band,
                FrequencyHz = tuning.FrequencyHz,
                Settings = tuning.SettingsFor(band),
                Signal = signal,
                SignalFrequencyHz = signalFrequencyHz,
                VolumeDb = _volumeDb,
                IsMuted = _isMuted,
                Radio = radio,
                Setup = _options.Setup,
                IqBytesPerSecond = _source.SampleRateHz * _source.Format.BytesPerSample,
                Speaker = _speaker.Status,
                Timeline = timeline,
                IqRecording = _recorders.IqProgress,
                AudioRecording = _recorders.AudioProgress,
                Watch = _path.Watch?.StatusAt(tuning.FrequencyHz),
                LostSamples = _reader.Feed?.LostSamples ?? _reader.TotalLostSamples,
                IsOverloaded = _reader.Feed?.IsOverloaded ?? false,
                Notices = _options.Notices.Recent,
                HasEnded = _playback.HasEnded || _hasFailed,
            };
        }
    }

    public string? Send(ReceiverCommand command)
    {
        try
        {
            return command switch
            {
                ReceiverCommand.Hold or ReceiverCommand.SkipCall or ReceiverCommand.LockOut or ReceiverCommand.Replay =>
                    _path.Watch is { } watch ? watch.Obey(command) : "No list is being watched. Start with --watch.",
                ReceiverCommand.SetPaused { IsPaused: true } or ReceiverCommand.Skip or ReceiverCommand.SaveRewind
                    when _path.Watch is not null && _source is IRadio => "A watched radio stays live. Replay a call instead.",
                ReceiverCommand.Tune tune => _tuning.Tune(tune.FrequencyHz, tune.Mode) ?? WarnOfZoneEdge(),
                ReceiverCommand.Adjust adjust => Do(() => _tuning.Adjust(adjust.Change)),
                ReceiverCommand.SetVolume volume => Do(() => SetLoudness(volume.VolumeDb, null)),
                ReceiverCommand.SetMuted muted => Do(() => SetLoudness(null, muted.IsMuted)),
                ReceiverCommand.SetGain gain => SetGain(gain),
                ReceiverCommand.SetAutomaticGain automatic => SetAutomaticGain(automatic.IsOn),
                ReceiverCommand.RecordIq record => Do(record.IsOn ? StartIqRecording : _recorders.StopIq),
                ReceiverCommand.RecordAudio record =>
                    Do(record.IsOn ? () => _recorders.StartAudio(_tuning.State.Tuning) : _recorders.StopAudio),
                ReceiverCommand.SetPaused paused => Do(() => _playback.SetPaused(paused.IsPaused)),
                ReceiverCommand.Skip skip => double.IsNaN(skip.Seconds) ? "That is not a time." : _playback.Skip(skip.Seconds),
                ReceiverCommand.SetLooping looping =>
                    _playback is FilePlayback file ? file.SetLooping(looping.IsOn) : "Only a recording can loop.",
                ReceiverCommand.ReturnToLive =>
                    _playback is LivePlayback live ? Do(live.ReturnToLive) : "A recording is never live.",
                ReceiverCommand.SaveRewind =>
                    _rewind is null ? "Only a radio has a rewind buffer." : _recorders.Save(_rewind, _tuning.State.Tuning),
                ReceiverCommand.ChangeRadio => RadioSwitch.Refusal,
                _ => throw new ArgumentOutOfRangeException(nameof(command)),
            };
        }
        catch (SdrException failure)
        {
            return failure.Message;
        }
    }

    public IDisposable Attach(IBandObserver observer) => _path.Observers.Attach(observer);

    /// <summary>Throws whatever stopped the sound, if anything did.</summary>
    public void ThrowIfFailed() => _worker.ThrowIfFailed();

    /// <summary>Stops the sound and finishes every recording.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        _reader.Dispose();
        _worker.Join(_path.Watch is null ? StopMilliseconds : WatchStopMilliseconds);
        _path.Dispose();
        _recorders.Dispose();
    }

    private static string? Do(Action action)
    {
        action();
        return null;
    }

    private void Tell(Notice notice) => _options.Notices.Add(notice);

    private void Run()
    {
        CancellationToken stop = _stop.Token;
        for (bool hasToldInvalid = false; !stop.IsCancellationRequested && !(_playback.HasEnded && _source is IRadio);)
        {
            BlockSlice slice = _playback.Next(stop);
            if (_source is not IRadio)
                _recorders.WriteReplayed(slice);
            _path.Play(slice);
            if (slice.Samples.IsEmpty && _reader.Feed?.HasFault == true)
                _path.Watch?.Flush();
            if (!hasToldInvalid && InvalidSamples > 0)
            {
                hasToldInvalid = true;
                Tell(new("Some samples are NaN, infinite or huge. They are dropped.", IsProblem: true));
            }
            if (slice.IsEnd && _source is IRadio && _reader.SamplesRead == 0 && !stop.IsCancellationRequested)
                throw new SdrException($"No samples came from {_source.Name}.");
            if (slice.IsEnd)
                _playback.MarkEnd();
            if (slice.IsEnd && _playback.HasEnded)
                _ended.Cancel();
        }
    }

    private void End(Exception? failure)
    {
        if (failure is null or IOException)
            _path.Watch?.Flush();
        if (failure is null)
            return;
        _options.Notices.Add(new(failure.Message, IsProblem: true), isQuiet: true);
        _hasFailed = true;
        _ended.Cancel();
    }

    private void SetLoudness(double? volumeDb, bool? isMuted)
    {
        lock (_gate)
        {
            _volumeDb = volumeDb is { } wanted && !double.IsNaN(wanted) ? Math.Clamp(wanted, QuietestDb, LoudestDb) : _volumeDb;
            _isMuted = isMuted ?? _isMuted;
            _path.Speaker.Gain = _isMuted ? 0 : (float)Math.Pow(10, _volumeDb / 20);
        }
    }

    private string? SetAutomaticGain(bool isOn) => _source is IRadio { Status.IsGainAutomatic: not null } radio
        ? Do(() => radio.SetAutomaticGain(isOn))
        : "This source has no automatic gain.";

    private string? SetGain(ReceiverCommand.SetGain gain)
    {
        if (_source is not IRadio { Status.Gains: [_, ..] stages } radio)
            return "This source has no gain to set.";
        return stages.FirstOrDefault(stage => stage.Name.Equals(gain.Stage, StringComparison.OrdinalIgnoreCase)) is { } named
            ? Do(() => radio.SetGain(named.Name, gain.GainDb))
            : $"There is no gain '{gain.Stage}'. This radio has {string.Join(", ", stages.Select(stage => stage.Name))}.";
    }

    private void StartIqRecording()
    {
        (Tuning tuning, Band band) = _tuning.State;
        DateTimeOffset? startTime = _source is IRadio ? _options.Clock.GetUtcNow()
            : _reader.StartTime?.AddSeconds(_playback.Timeline.PositionSeconds);
        _recorders.StartIq(tuning, _source.Format.IsComplex ? band.CenterHz : _reader.CenterHz, startTime, _tuning.LiveTuningAt);
    }

    private string? WarnOfZoneEdge()
    {
        Tuning tuning = _tuning.State.Tuning;
        if (!_source.Format.IsComplex
            && ZoneWarning.For(_source.SampleRateHz, tuning.FrequencyHz, tuning.Settings) is { } warning)
            Tell(new(warning, IsProblem: true));
        return null;
    }
}
