using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings.Formats;

/// <summary>A file whose format is being detected. Files unpacked from it share its warnings and resources.</summary>
/// <param name="Name">Its name without folders.</param>
/// <param name="Path">Where it is; null in a pipe or an archive, where it has no siblings.</param>
/// <param name="Bytes">Its contents.</param>
/// <param name="Overrides">What the user says of it.</param>
/// <param name="Opening">Cancels the reading of headers.</param>
internal sealed record RecordingFile(
    string Name, string? Path, ByteSource Bytes, RecordingOverrides Overrides, CancellationToken Opening)
{
    /// <summary>A file in an archive that is compressed.</summary>
    private const int MaxDepth = 2;

    private const int HeadBytes = 512;

    private readonly Stack<IDisposable> _resources = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Every file on disk that the recording is made of.</summary>
    public List<string> Paths { get; } = [];

    /// <summary>The recording that is wanted from an archive of several.</summary>
    public string? Member { get; private init; }

    /// <summary>Enough of its start for any signature.</summary>
    public ReadOnlySpan<byte> Head => CachedHead ??= Bytes.ReadUpTo(0, HeadBytes);

    private byte[]? CachedHead { get; set; }

    private int Depth { get; init; }

    /// <summary>Takes a file, the stem of a SigMF recording, or <c>ARCHIVE/NAME</c>.</summary>
    public static RecordingFile Open(string path, RecordingOverrides overrides, CancellationToken cancellation)
    {
        string? member = null;
        if (!File.Exists(path))
        {
            if (SiblingFiles.FindByStem(path) is { } found)
                path = found;
            else if (System.IO.Path.GetDirectoryName(path) is { } archive && File.Exists(archive))
                (path, member) = (archive, System.IO.Path.GetFileName(path));
        }
        var file = new RecordingFile(
            System.IO.Path.GetFileName(path), path, FileSource.Open(path, cancellation), overrides, cancellation)
        {
            Member = member,
        };
        file.Paths.Add(path);
        file.Own(file.Bytes);
        return file;
    }

    public static RecordingFile Open(Stream pipe, RecordingOverrides overrides, CancellationToken cancellation)
    {
        const string Name = "standard input";
        var file = new RecordingFile(Name, null, new PipeSource(pipe, Name, cancellation), overrides, cancellation);
        file.Own(file.Bytes);
        return file;
    }

    public bool HasExtension(string extension) => Name.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    /// <summary>A file that was unpacked from this one.</summary>
    public RecordingFile Inner(string name, ByteSource bytes) => Depth < MaxDepth
        ? this with { Name = name, Path = null, Bytes = bytes, CachedHead = null, Depth = Depth + 1 }
        : throw new SdrException($"'{Name}' is packed more than {MaxDepth} layers deep. Unpack it first.");

    public RecordingFile WithoutMember() => this with { Member = null };

    public ByteSource OpenSibling(string path)
    {
        Paths.Add(path);
        return Own(FileSource.Open(path, Opening));
    }

    /// <summary>Registers a resource for <see cref="Close"/> to dispose.</summary>
    public T Own<T>(T resource)
    {
        if (resource is IDisposable disposable)
            _resources.Push(disposable);
        return resource;
    }

    public void Close()
    {
        while (_resources.TryPop(out IDisposable? resource))
            resource.Dispose();
    }
}
