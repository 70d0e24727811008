using Sdr.Hardware.Recordings;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>Decides which samples are heard, and when. One thread calls <see cref="Next"/>; the rest is safe on any.</summary>
internal interface IPlayback
{
    Timeline Timeline { get; }

    bool HasEnded { get; }

    /// <summary>Waits until more sound is due.</summary>
    BlockSlice Next(CancellationToken stop);

    /// <summary>Called once the last sound has been handed on, so that whoever sees the end has all of it.</summary>
    void MarkEnd();

    void SetPaused(bool isPaused);

    /// <returns>Null, or why it cannot.</returns>
    string? Skip(double seconds);
}

/// <summary>The next thing to hear: a silence, then samples. Either may be empty.</summary>
internal readonly ref struct BlockSlice
{
    public ReadOnlySpan<byte> Samples { get; init; }

    public double SilentSeconds { get; init; }

    /// <summary>How far into the source the samples are, gaps included; unknown for the rewind buffer's.</summary>
    public double StartSeconds { get; init; }

    public double CenterHz { get; init; }

    public long LostSamples { get; init; }

    /// <summary>Whether the samples come from another time than the last ones.</summary>
    public bool IsJump { get; init; }

    /// <summary>What the listener was tuned to when the samples arrived, if they come from the rewind buffer.</summary>
    public Tuning? TuningThen { get; init; }

    /// <summary>The station that a recording names for the samples.</summary>
    public HeardStation? Station { get; init; }

    /// <summary>Whether this is the silence that follows the last sample.</summary>
    public bool IsEnd { get; init; }

    public static BlockSlice ReadBy(SourceReader reader) => new()
    {
        Samples = reader.Bytes,
        StartSeconds = reader.SecondsAt(0),
        CenterHz = reader.CenterHz,
        LostSamples = reader.LostSamples,
        Station = reader.Station,
    };
}
