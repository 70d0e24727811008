namespace Sdr.Hardware.Recordings;

/// <summary>A file or a pipe of samples. It waits for its reader, so it loses nothing.</summary>
internal interface IRecording : ISampleSource
{
    /// <summary>Null for a pipe.</summary>
    long? SampleCount { get; }

    /// <summary>The index of the next sample.</summary>
    long Position { get; }

    DateTimeOffset? StartTime { get; }

    /// <summary>The distinct centres of its segments.</summary>
    IReadOnlyList<double> CentersHz { get; }

    /// <summary>The station that was being heard, if the recording says; a radio is tuned beside it.</summary>
    double? StationHz { get; }

    string? StationMode { get; }

    /// <summary>Every file that it reads.</summary>
    IReadOnlyList<string> Paths { get; }

    /// <summary>What the user should know before trusting it, a sentence each.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>Moves to a sample, or to the end if there are fewer. A pipe only moves forwards.</summary>
    void Seek(long sampleIndex);
}

/// <summary>What the user says of a recording. It beats what the recording says of itself.</summary>
internal sealed record RecordingOverrides(
    SampleFormat? Format = null, double? SampleRateHz = null, double? CenterHz = null, int Channel = 0);
