namespace Sdr.Receiver.Outputs;

/// <summary>How much a file holds so far.</summary>
internal sealed record RecordingProgress(string Path, long Bytes, double Seconds)
{
    public string Saved => $"Saved {Path} ({Quantity.FormatTime(Math.Round(Seconds))}, {Quantity.FormatBytes(Bytes)}).";

    /// <summary>What to tell a listener once the file is finished.</summary>
    public Notice Outcome(Exception? failure, long droppedSamples) =>
        failure is not null ? new(failure.Message, IsProblem: true)
        : Bytes == 0 ? new("Nothing came while recording, so there is no file.")
        : droppedSamples > 0 ? new($"{Saved} The disk was too slow, and {droppedSamples} samples were lost.", IsProblem: true)
        : new(Saved);
}
