namespace Sdr.Hardware.Recordings;

/// <summary>
/// Writes I/Q so that the files on disk open at every moment. Calls wait for the disk.
/// Disposing finishes the files; after a failed write they still hold all that came before it.
/// </summary>
internal interface IRecordingWriter : IDisposable
{
    /// <summary>The file to show the user, and to open later.</summary>
    string Path { get; }

    long BytesWritten { get; }

    /// <summary>What the file could not hold as it was given, a sentence each. Show them once it is finished.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>Appends samples. A new centre or a loss starts a new segment.</summary>
    /// <param name="samples">Whole samples in the recording's type.</param>
    /// <param name="centerHz">The centre they were taken at.</param>
    /// <param name="lostSamples">How many are missing just before them.</param>
    void Write(ReadOnlySpan<byte> samples, double centerHz, long lostSamples = 0);

    /// <summary>Removes the files instead of finishing them.</summary>
    void Discard();
}

/// <summary>What is known of a recording before its first sample.</summary>
internal sealed record RecordingHeader(
    SampleFormat Format, double SampleRateHz, double? CenterHz, DateTimeOffset? StartTime, string? Hardware = null)
{
    /// <summary>The station being heard, which a replay then tunes to. Only SigMF keeps it.</summary>
    public double? StationHz { get; init; }

    public string? StationMode { get; init; }

    /// <summary>SigMF's global keys, carried over from another recording.</summary>
    public IReadOnlyList<MetadataField> Fields { get; init; } = [];

    public IReadOnlyList<Annotation> Annotations { get; init; } = [];
}
