using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings.Formats;

/// <summary>What a file format found in a file: the bare samples, and all that its header says of them.</summary>
/// <param name="kind">The format's name.</param>
/// <param name="data">The samples of every channel, interleaved, with nothing in between.</param>
internal sealed class Container(string kind, ByteSource data)
{
    /// <summary>More than any receiver records, and few enough that a frame is always small.</summary>
    public const int MaxChannels = 1024;

    public string Kind { get; set; } = kind;

    public ByteSource Data { get; } = data;

    public RecordingFacts Facts { get; set; } = new();

    /// <summary>The name to take missing facts from, where that is not the opened file's.</summary>
    public string? Name { get; set; }

    public int Channels { get; set; } = 1;

    public bool IsBigEndian { get; set; }

    /// <summary>The top bits of 32-bit integers that lie above full scale.</summary>
    public int HeadroomBits { get; set; }

    /// <summary>Whether the format is also used for sound, so that the samples may not be radio at all.</summary>
    public bool MayBeAudio { get; set; }

    /// <summary>In rising order; empty for one unbroken run.</summary>
    public List<Segment> Segments { get; } = [];

    public List<MetadataField> Fields { get; } = [];

    public List<Annotation> Annotations { get; } = [];

    /// <summary>Lines for <c>sdr info</c>, such as the recorder and the hardware.</summary>
    public List<Detail> Details { get; } = [];

    public Checksum? Sha512 { get; set; }
}

internal sealed record Detail(string Label, string Text);

/// <summary>A stated hash, and the bytes that it is of.</summary>
internal sealed record Checksum(string Hex, ByteSource Bytes);
