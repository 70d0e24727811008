using Sdr.Hardware;
using Sdr.Hardware.Recordings;

namespace Sdr.Receiver.Outputs;

/// <summary>Keeps a command from writing over what it reads, which even <c>--force</c> must not do.</summary>
internal static class OutputGuard
{
    private const int MostLinks = 40;

    public static void Protect(ISampleSource source, params string?[] outputs)
    {
        if (source is Recording recording)
            Protect(recording.Paths.Count > 0 ? recording.Paths : ["/dev/stdin"], outputs);
    }

    public static void Protect(IReadOnlyList<string> inputs, params string?[] outputs)
    {
        foreach (string? output in outputs)
        {
            if (!File.Exists(output))
                continue;
            foreach (string input in inputs)
            {
                if (AreSame(input, output))
                    throw new UsageException(
                        $"'{output}' is the file that is being read. Choose another name for the output.");
            }
        }
    }

    public static bool AreSame(string path, string other) => Resolve(path, MostLinks).Equals(
        Resolve(other, MostLinks), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    /// <summary>The full path with no symbolic link in any of its parts.</summary>
    private static string Resolve(string path, int linksLeft)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } folder)
            return full;
        folder = Resolve(folder, linksLeft);
        full = Path.Join(folder, Path.GetFileName(full));
        return linksLeft > 0 && new FileInfo(full).LinkTarget is { } target ? Resolve(Path.Combine(folder, target), linksLeft - 1)
            : full;
    }
}
