using Sdr.Dsp.Finding;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Reception;

/// <summary>What stays the same for all of an <see cref="Engine"/>'s plans.</summary>
/// <param name="Outputs">The command line's, already open.</param>
internal sealed record EngineOptions(OutputSet Outputs)
{
    /// <summary>A block this short stays in the cache for the stages that follow.</summary>
    public const int CachedSamples = 16_384;

    public InputSettings Input { get; init; } = new();

    public int MostBlockSamples { get; init; } = CachedSamples;

    /// <summary>Null unless someone is listening.</summary>
    public Listener? Listener { get; init; }

    /// <summary>If this is set, each station that is found gets a channel.</summary>
    public AllStations? AllStations { get; init; }

    public Action<Notice> Tell { get; init; } = Messages.Tell;
}

/// <summary>Where the sound goes for someone who is listening. None of these may wait.</summary>
/// <param name="Speaker">It gets what is heard, and the silences in between.</param>
/// <param name="Heard">They get what is heard.</param>
/// <param name="Calls">They get every call of a watch.</param>
internal sealed record Listener(CallPlayer Speaker, IReadOnlyList<ISink> Heard, IReadOnlyList<ISink> Calls);

/// <summary>How <c>demod --all</c> finds its stations.</summary>
/// <param name="Finder">It gets every block, ahead of the channels.</param>
/// <param name="TuningFor">How to hear a station; null if it is not wanted.</param>
internal sealed record AllStations(StationFinder Finder, Func<Station, Tuning?> TuningFor);
