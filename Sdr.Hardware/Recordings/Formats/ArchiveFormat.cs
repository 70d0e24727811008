using System.Formats.Tar;
using System.IO.Compression;
using Sdr.Hardware.Recordings.Formats.Names;
using Sdr.Hardware.Recordings.Formats.Sigmf;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings.Formats;

/// <summary>
/// A tar or zip of SigMF recordings, or of files in any other format. Members are read where they lie:
/// nothing is written to disk, and links are ignored, so no member's name can lead anywhere.
/// </summary>
internal static class ArchiveFormat
{
    private const int MaxMembers = 10_000;
    private const int MaxHeaderBytes = 1 << 20;
    private const int TarSignatureOffset = 257;

    public static Container? TryOpen(RecordingFile file)
    {
        bool isZip = file.Head.StartsWith("PK\u0003\u0004"u8) && RawExtensions.OfPath(file.Name) is null;
        bool isTar = file.Head.Length > TarSignatureOffset && file.Head[TarSignatureOffset..].StartsWith("ustar"u8);
        if (isZip || isTar)
            return Open(file, isZip);
        return file.HasExtension(SigmfNames.Archive)
            ? throw new SdrException(
                $"'{file.Name}' is not a tar file, as a SigMF archive must be. If it is metadata or bare samples, " +
                $"rename it to end in {SigmfNames.Meta} or {SigmfNames.Data}.")
            : null;
    }

    private static Container Open(RecordingFile file, bool isZip)
    {
        if (isZip && !file.Bytes.SeeksInstantly)
            throw new SdrException(
                $"A zip file cannot be read from a pipe or another archive. Save '{file.Name}' as a file and open that.");
        List<Member> members = CompressedFormat.Guard(file, () =>
            (isZip ? ListZip(file) : ListTar(file)).Take(MaxMembers + 1).ToList());
        if (members.Count > MaxMembers)
            throw new SdrException($"'{file.Name}' holds more than {MaxMembers} files. Unpack the recording that you want.");

        // macOS adds a "._" file of attributes for each real one.
        members.RemoveAll(member => member.Name.StartsWith("._", StringComparison.Ordinal));
        Member chosen = Choose(file, members);
        RecordingFile inner = file.Inner(chosen.Name, chosen.Open()).WithoutMember();
        Container container = chosen.IsMetadata ? OpenSigmf(inner, chosen, members) : FileFormats.Open(inner);
        container.Kind += isZip ? ", zip" : ", tar";
        container.Name = chosen.Name;

        // Universal Radio Hacker packs floats under a meaningless name, and puts the facts in the archive's.
        if (file.HasExtension(".coco"))
        {
            container.Name = file.Name;
            container.Facts = container.Facts.Or(
                RecordingFacts.From("the extension", RawExtensions.OfPath(chosen.Name) ?? SampleFormat.Cf32));
        }
        return container;
    }

    private static Member Choose(RecordingFile file, List<Member> members)
    {
        List<Member> recordings = members.FindAll(member => member.IsMetadata);
        if (recordings.Count == 0)
            recordings = members.Count == 1 ? members : members.FindAll(member => member.HasSampleExtension);
        if (recordings.Count == 0)
            throw new SdrException(
                $"'{file.Name}' holds no {SigmfNames.Meta} file or other recording. Unpack it to see what it holds.");

        string names = string.Join(", ", recordings.Take(8).Select(member => member.Label))
            + (recordings.Count > 8 ? ", ..." : "");
        if (file.Member is not null)
        {
            return recordings.Find(member => member.Label == file.Member || member.Name == file.Member)
                ?? throw new SdrException($"'{file.Name}' holds no recording '{file.Member}'. Choose from: {names}");
        }
        if (recordings.Count > 1)
        {
            file.Warnings.Add($"The archive holds {recordings.Count} recordings ({names}). This is the first; " +
                $"for another, add its name to the path: ARCHIVE/{recordings[1].Label}");
        }
        return recordings[0];
    }

    private static Container OpenSigmf(RecordingFile metaFile, Member meta, List<Member> members)
    {
        var metadata = SigmfMetadata.Read(metaFile.Bytes, meta.Name);
        string wanted = metadata.Dataset ?? meta.Label + SigmfNames.Data;
        Member data = members.Find(member =>
            member.Folder == meta.Folder && member.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? throw metadata.MissingData(wanted);
        return SigmfFormat.Combine(metaFile, metadata, data.Open());
    }

    private static IEnumerable<Member> ListTar(RecordingFile file)
    {
        using var tar = new TarReader(new SourceStream(file.Bytes) { MaxReadBytes = MaxHeaderBytes });
        for (int entries = 0; entries <= MaxMembers && tar.GetNextEntry() is { } entry; entries++)
        {
            if (entry.EntryType is not (TarEntryType.RegularFile or TarEntryType.V7RegularFile or TarEntryType.ContiguousFile))
                continue;
            var bytes = new SliceSource(file.Bytes, entry.DataOffset, entry.Length);
            yield return new(entry.Name, () => bytes);
            if (bytes.Length < entry.Length)
            {
                file.Warnings.Add($"'{file.Name}' is cut short. What is there is read.");
                break;
            }
        }
    }

    private static IEnumerable<Member> ListZip(RecordingFile file) =>
        file.Own(new ZipArchive(new SourceStream(file.Bytes))).Entries.Where(entry => entry.Length > 0)
            .Select(entry =>
                new Member(entry.FullName.Replace('\\', '/'), () => CompressedFormat.Unpack(file, entry.Open, entry.Length)));

    private sealed record Member(string FullName, Func<ByteSource> Open)
    {
        public string Name => FullName[(FullName.LastIndexOf('/') + 1)..];

        public string Folder => FullName[..^Name.Length];

        public string Label => IsMetadata ? SigmfNames.StemOf(Name)! : Name;

        public bool IsMetadata => Name.EndsWith(SigmfNames.Meta, StringComparison.OrdinalIgnoreCase);

        public bool HasSampleExtension => RawExtensions.OfPath(Name) is not null
            || Path.GetExtension(Name).ToLowerInvariant() is ".wav" or ".sdriq" or ".npy" or ".ziq" or ".raw" or ".iq" or ".bin";
    }
}
