using Sdr.Hardware;
using Sdr.Hardware.Recordings;

namespace Sdr.Receiver.Sources;

/// <summary>
/// Gives the engine stamped blocks. Pacing, looping, rewind and changing the radio each wrap a <see cref="SourceReader"/>.
/// </summary>
internal interface IBlockSource
{
    /// <summary>Where the last block came from.</summary>
    ISampleSource Source { get; }

    /// <summary>Waits for the next block, which is valid until the one after. Cancelling is an end like any other.</summary>
    RawBlock Next(CancellationToken stop);
}

/// <summary>The next thing to hear: a silence, then samples in the source's own type. Either may be empty.</summary>
internal readonly ref struct RawBlock
{
    public ReadOnlySpan<byte> Samples { get; init; }

    /// <summary>The first sample's.</summary>
    public Stamp Stamp { get; init; }

    /// <summary>Time that passes for a listener with nothing to hear, as in a pause.</summary>
    public double SilentSeconds { get; init; }

    /// <summary>What the listener was tuned to when the samples arrived, if they come from the rewind buffer.</summary>
    public Tuning? TuningThen { get; init; }

    /// <summary>The station that a recording names for the samples.</summary>
    public HeardStation? Station { get; init; }

    /// <summary>Whether there are no samples because the radio has a fault.</summary>
    public bool IsAway { get; init; }

    /// <summary>Whether the last sample has been given.</summary>
    public bool IsEnd { get; init; }
}
