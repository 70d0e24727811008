using Sdr.Dsp;
using Sdr.Hardware.Radios;
using Sdr.Receiver.Pipeline;
using static Sdr.Receiver.Pipeline.ReceiverCommand;

namespace Sdr.Tests.Support;

/// <summary>A receiver with no samples behind it: commands change its snapshot, and the test says what is on the air.</summary>
internal sealed class ScriptedReceiver : IReceiver
{
    public const string Refusal = "Nothing above 2 GHz can be reached.";

    private readonly Lock _gate = new();

    public ReceiverSnapshot State { get; set; } = new()
    {
        SourceName = "script",
        Band = new(100e6, 2.4e6),
        FrequencyHz = 100.3e6,
        Settings = new(Mode.Wfm),
        Radio = new RadioStatus([new("LNA", 16, [0, 8, 16, 24])], IsGainAutomatic: null),
    };

    /// <summary>What is heard on a frequency.</summary>
    public Func<double, TunerStatus> Air { get; set; } = _ => default;

    /// <summary>Set while the sound has yet to follow the dial.</summary>
    public double? StaleFrequencyHz { get; set; }

    public ReceiverSnapshot Snapshot
    {
        get
        {
            ReceiverSnapshot state = State;
            double heardHz = StaleFrequencyHz ?? state.FrequencyHz;
            return state with { Signal = Air(heardHz), SignalFrequencyHz = heardHz };
        }
    }

    public string? Send(ReceiverCommand command)
    {
        if (command is Tune { FrequencyHz: > 2e9 })
            return Refusal;
        lock (_gate)
        {
            State = command switch
            {
                Tune tune => State with { FrequencyHz = tune.FrequencyHz, Settings = State.Settings with { Mode = tune.Mode ?? State.Settings.Mode } },
                Adjust adjust => State with { Settings = adjust.Change(State.Settings) },
                SetVolume volume => State with { VolumeDb = volume.VolumeDb },
                SetMuted muted => State with { IsMuted = muted.IsMuted },
                SetGain gain => State with { Radio = new RadioStatus([new(gain.Stage, gain.GainDb, [])], null) },
                RecordAudio record => State with { AudioRecording = record.IsOn ? new("a.wav", 0, 0) : null },
                RecordIq record => State with { IqRecording = record.IsOn ? new("a.sigmf-meta", 0, 0) : null },
                SetPaused paused => State with { Timeline = State.Timeline with { IsPaused = paused.IsPaused } },
                ReturnToLive => State with { Timeline = State.Timeline with { IsPaused = false, IsLive = true } },
                _ => throw new NotSupportedException(),
            };
        }
        return null;
    }

    public IDisposable Attach(IBandObserver observer) => throw new NotSupportedException();
}
