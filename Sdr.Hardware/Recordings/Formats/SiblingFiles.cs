using Sdr.Hardware.Recordings.Formats.Sigmf;

namespace Sdr.Hardware.Recordings.Formats;

/// <summary>Finds the other files of a recording, and never outside its folder.</summary>
internal static class SiblingFiles
{
    private const int MaxLinks = 16;

    /// <summary>The SigMF recording with this stem. Shell completion leaves <c>name.sigmf-</c>, so that counts too.</summary>
    public static string? FindByStem(string stem)
    {
        foreach (string ending in (ReadOnlySpan<string>)[".sigmf-", SigmfNames.Archive, "."])
        {
            if (stem.EndsWith(ending, StringComparison.OrdinalIgnoreCase)
                && Find(stem[..^ending.Length] + SigmfNames.Meta) is { } meta)
                return meta;
        }
        return Find(stem + SigmfNames.Meta) ?? Find(stem + SigmfNames.Archive) ?? Find(stem + SigmfNames.Data);
    }

    /// <summary>The file at this path, or the only one whose name differs from it just in letter case.</summary>
    public static string? Find(string path)
    {
        if (File.Exists(path))
            return path;
        string folder = Path.GetDirectoryName(path) ?? "", name = Path.GetFileName(path);
        if (folder.Length > 0 && !Directory.Exists(folder))
            return null;
        string[] matches =
            [.. Directory.EnumerateFiles(folder.Length > 0 ? folder : ".", "*", new EnumerationOptions { AttributesToSkip = 0 })
            .Select(file => Path.GetFileName(file)).Where(other => other.Equals(name, StringComparison.OrdinalIgnoreCase))];
        return matches is [string only] ? Path.Join(folder, only) : null;
    }

    /// <summary>Whether metadata may name a file so: no folder, drive or stream, on any system.</summary>
    public static bool IsBareName(string name) => name is not ("" or "." or "..") && name.AsSpan().IndexOfAny("/\\:\0") < 0;

    /// <summary>Where a sibling really is, once its links are followed.</summary>
    /// <param name="sibling">A file that the user did not name.</param>
    /// <param name="named">The file that the user named. If it is a link too, its target's folder is also allowed.</param>
    public static string Confine(string sibling, string named)
    {
        string? home = FolderOf(named), linkedHome = FolderOf(Follow(named));
        string target = Follow(sibling);
        if (FolderOf(target) != home && FolderOf(target) != linkedHome)
        {
            throw new SdrException($"'{Path.GetFileName(sibling)}' is a link that leads outside the recording's folder. " +
                "Copy the file into the folder, or open the link by its own name.");
        }

        // A FIFO has no length either, and opening one would wait for ever.
        return new FileInfo(target) is { Exists: true, Length: > 0, LinkTarget: null }
            ? target
            : throw new SdrException($"'{Path.GetFileName(sibling)}' is empty. Check that the recording was copied whole.");
    }

    private static string? FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path));

    private static string Follow(string path)
    {
        for (int links = 0; links < MaxLinks && new FileInfo(path).LinkTarget is { } target; links++)
            path = Path.GetFullPath(target, FolderOf(path)!);
        return path;
    }
}
