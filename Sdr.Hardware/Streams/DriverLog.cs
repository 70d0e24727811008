using System.Globalization;

namespace Sdr.Hardware.Streams;

/// <summary>
/// Keeps what radio drivers and sound libraries print, which would otherwise garble the screen: the latest lines in memory,
/// and more in a file. A line that comes again, as it does on every retry, is kept once.
/// </summary>
internal static class DriverLog
{
    public const int MaxLines = 200;
    public const int MaxLineLength = 300;
    public const int MaxFileBytes = 256 * 1024;

    private static readonly Lock Gate = new();
    private static readonly List<(long Number, string Text)> Recent = [];
    private static readonly Lazy<ErrorDescriptor?> Descriptor = new(() => ErrorDescriptor.Divert(Add));
    private static long _count;

    /// <summary>The file. When it is full it is renamed to end in <c>.old</c>.</summary>
    public static string FilePath => Path.Combine(StateFolder(), "sdr", "drivers.log");

    /// <summary>Whether what native code writes to standard error comes here. On Windows it does not.</summary>
    public static bool IsCapturing => Descriptor.Value is not null;

    /// <summary>Oldest first.</summary>
    public static IReadOnlyList<string> Lines => After(0);

    /// <summary>
    /// From now on, what native code writes to standard error comes here. <see cref="Console.Error"/> does not.
    /// </summary>
    public static void Capture() => _ = Descriptor.Value;

    /// <summary>The present place in the log, for <see cref="Since"/>.</summary>
    public static long Mark()
    {
        Descriptor.Value?.Flush();
        lock (Gate)
            return _count;
    }

    /// <summary>All that was printed after a mark. Some drivers give the cause of a failure nowhere else.</summary>
    public static string Since(long mark)
    {
        Descriptor.Value?.Flush();
        return string.Join('\n', After(mark));
    }

    public static void Add(string line)
    {
        string text = string.Concat(line.Take(MaxLineLength).Select(letter => char.IsControl(letter) ? ' ' : letter)).Trim();
        if (text.Length == 0)
            return;
        lock (Gate)
        {
            bool isNew = Recent.RemoveAll(entry => entry.Text == text) == 0;
            Recent.Add((++_count, text));
            if (Recent.Count > MaxLines)
                Recent.RemoveAt(0);
            if (isNew)
                Append(FilePath, text);
        }
    }

    private static string[] After(long mark)
    {
        lock (Gate)
            return [.. Recent.Where(entry => entry.Number > mark).Select(entry => entry.Text)];
    }

    private static void Append(string path, string text)
    {
        try
        {
            var file = new FileInfo(path);
            file.Directory?.Create();
            if (file.Exists && file.Length > MaxFileBytes)
                File.Move(path, path + ".old", overwrite: true);
            File.AppendAllText(path, $"{DateTime.UtcNow.ToString("u", CultureInfo.InvariantCulture)} {text}\n");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A read-only home or a full disk must not stop the radio, and the line is still in memory.
        }
    }

    private static string StateFolder()
    {
        if (Environment.GetEnvironmentVariable("XDG_STATE_HOME") is { } chosen && Path.IsPathRooted(chosen))
            return chosen;
        if (OperatingSystem.IsWindows())
            return Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData);
        string home =
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        return Path.Combine(home, OperatingSystem.IsMacOS() ? "Library/Logs" : ".local/state");
    }
}
