using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Reception;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Session;

/// <summary>How a <see cref="ReceiverSession"/> starts.</summary>
/// <param name="Tuning">What to hear first. A radio has already been placed for it.</param>
/// <param name="Region">Its band plan gives the mode when a recording moves to another band.</param>
internal sealed record ReceiverOptions(Tuning Tuning, Region Region)
{
    public const double DefaultRewindSeconds = 60;

    /// <summary>Whether the user named the frequency; if not, it follows a recording's centre.</summary>
    public bool IsFrequencyChosen { get; init; } = true;

    /// <summary>How the radio was opened, if a <see cref="RadioSwitch"/> may replace it.</summary>
    public RadioSetup? Setup { get; init; }

    /// <summary>Opens the radio that takes its place.</summary>
    public Func<RadioSetup, CancellationToken, IRadio> OpenRadio { get; init; } =
        (setup, stop) => RadioCatalog.Open(setup.Source, setup.Options, stop: stop);

    /// <summary>Gives null, or why a name is no radio's.</summary>
    public Func<string, string?> CheckSource { get; init; } = _ => null;

    public InputSettings Input { get; init; } = new();

    public double? StartSeconds { get; init; }

    public double? DurationSeconds { get; init; }

    /// <inheritdoc cref="ReadOptions.BlockSamples"/>
    public int? BlockSamples { get; init; }

    public bool IsLooping { get; init; }

    public double VolumeDb { get; init; }

    /// <summary>0 switches rewind off.</summary>
    public double RewindSeconds { get; init; } = DefaultRewindSeconds;

    /// <summary>Where recordings go; empty for the current folder.</summary>
    public string Folder { get; init; } = "";

    public NoticeLog Notices { get; init; } = new();

    /// <summary>More sinks for what is heard. They run on the thread that makes the sound, so they must not wait.</summary>
    public IReadOnlyList<ISink> Sinks { get; init; } = [];

    /// <summary>Channels to hear all at once, in place of one station.</summary>
    public WatchPlan? Watch { get; init; }

    public Plan FirstPlan
    {
        get
        {
            var plan = new Plan { Tuning = Tuning, IsChosen = IsFrequencyChosen };
            return Watch is null ? plan : plan.Watching(Watch).On(Watch.Entries[0]);
        }
    }

    /// <summary>Whether the watch's latest calls are kept in memory, to be replayed.</summary>
    public bool KeepsRecentCalls { get; init; } = true;

    /// <summary>Paces a recording, and dates a radio's samples.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public Func<string, RecordingHeader, IRecordingWriter> CreateIqWriter { get; init; } =
        (name, header) => RecordingWriter.Create(name, header, force: false);
}
