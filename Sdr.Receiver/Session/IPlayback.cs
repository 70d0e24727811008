using Sdr.Receiver.Outputs;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>
/// Decides which of a reader's samples a listener hears, and when. One thread calls <see cref="IBlockSource.Next"/>; the rest is
/// safe on any.
/// </summary>
internal interface IPlayback : IBlockSource
{
    SourceReader Reader { get; }

    Timeline Timeline { get; }

    bool HasEnded { get; }

    /// <summary>Called once the last sound has been handed on, so that whoever sees the end has all of it.</summary>
    void MarkEnd();

    void SetPaused(bool isPaused);

    /// <returns>Null, or why it cannot.</returns>
    string? Skip(double seconds);

    /// <summary>
    /// Gives a recorder the samples from now on: a radio's as they arrive, and a recording's as they are played.
    /// </summary>
    void Feed(IqRecorder recorder);
}
