using Sdr.Dsp;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Outputs;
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

    /// <summary>What the listener had chosen on the radio before, in microseconds.</summary>
    public Dictionary<Mode, double>? DeemphasisByMode { get; init; }

    public InputSettings Input { get; init; } = new();

    public double? StartSeconds { get; init; }

    public double? DurationSeconds { get; init; }

    public bool IsLooping { get; init; }

    public double VolumeDb { get; init; }

    /// <summary>0 switches rewind off.</summary>
    public double RewindSeconds { get; init; } = DefaultRewindSeconds;

    /// <summary>Where recordings go; empty for the current folder.</summary>
    public string Folder { get; init; } = "";

    public NoticeLog Notices { get; init; } = new();

    /// <summary>More sinks for what is heard. They run on the thread that makes the sound, so they must not wait.</summary>
    public IReadOnlyList<ISink> Sinks { get; init; } = [];

    /// <summary>Channels to hear all at once, in place of one station. A radio has already been placed for them.</summary>
    public WatchPlan? Watch { get; init; }

    /// <summary>They get every call of the watch. Like <see cref="Sinks"/>, they must not wait.</summary>
    public IReadOnlyList<ISink> CallSinks { get; init; } = [];

    /// <summary>Whether the watch's latest calls are kept in memory, to be replayed.</summary>
    public bool KeepsRecentCalls { get; init; } = true;

    /// <summary>Paces a recording, and dates new ones.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public Func<string, RecordingHeader, IRecordingWriter> CreateIqWriter { get; init; } =
        (name, header) => RecordingWriter.Create(name, header, force: false);
}
