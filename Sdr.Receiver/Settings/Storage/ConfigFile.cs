using System.Diagnostics;
using Sdr.Hardware;

namespace Sdr.Receiver.Settings.Storage;

/// <summary>
/// A versioned JSON file in the configuration folder. Each change reads the file afresh under a lock, edits it, and swaps the
/// result in by a rename. So a crash leaves the old file or the new one, and edits by hand or by another process are kept.
/// </summary>
/// <param name="path">The file, which need not exist yet.</param>
/// <param name="read">Gives what the file means, or throws a <see cref="LineException"/>.</param>
/// <param name="empty">What a missing file means.</param>
internal sealed class ConfigFile<T>(string path, Func<JsonFields, T> read, T empty)
{
    private const int Version = 1;
    private const string VersionKey = "version";

    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(10);

    public string Path => path;

    /// <summary>What the file held when it was last read or saved.</summary>
    public T Contents { get; private set; } = empty;

    /// <summary>Why the last reading or change failed, or null.</summary>
    public string? Problem { get; private set; }

    /// <returns>Null, or the <see cref="Problem"/>.</returns>
    public string? Load() => Attempt("read", () => Contents = read(Open()));

    /// <returns>Null, or the <see cref="Problem"/>; the file is then as it was.</returns>
    public string? Change(Action<JsonFields> edit) => Attempt("saved", () =>
    {
        var link = new FileInfo(path);
        string target = link.LinkTarget is null ? link.FullName : link.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(target)!);
        using FileStream turn = WaitForTurn(Beside(link.FullName, "lock"));
        JsonFields root = Open();
        read(root);
        edit(root);
        byte[] bytes = root.Document.ToUtf8();
        if (bytes.Length > UserText.MostBytes)
            throw new SdrException($"{path} is full. Take entries out first.");
        T contents = read(root);
        Replace(target, bytes);
        Contents = contents;
    });

    private static string Beside(string file, string extension) =>
        System.IO.Path.Combine(System.IO.Path.GetDirectoryName(file)!, $".{System.IO.Path.GetFileName(file)}.{extension}");

    private static FileStream WaitForTurn(string lockPath)
    {
        for (long start = Stopwatch.GetTimestamp(); ; Thread.Sleep(5))
        {
            try
            {
                return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
            }
            catch (IOException) when (File.Exists(lockPath) && Stopwatch.GetElapsedTime(start) < LockPatience)
            {
                // Another process is saving.
            }
        }
    }

    private static void Replace(string target, byte[] bytes)
    {
        // A rename would go through even where the owner has made the file read-only.
        var old = new FileInfo(target);
        if (old.Exists && old.IsReadOnly)
            throw new UnauthorizedAccessException("It is read-only.");
        string draft = Beside(target, "new");
        try
        {
            File.Delete(draft);
            using (var file = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                if (old.Exists && !OperatingSystem.IsWindows())
                    File.SetUnixFileMode(file.SafeFileHandle, old.UnixFileMode);
                file.Write(bytes);
                file.Flush(flushToDisk: true);
            }
            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private JsonFields Open()
    {
        byte[] bytes = [];
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            bytes = UserText.ReadBytes(file, path);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            // Nothing has been saved yet.
        }
        var document = new EditableJson(UserText.DecodeUnicode(bytes)
            ?? throw new LineException(UserText.FirstForeignLine(bytes), "this is not UTF-8. Save the file again as UTF-8."));
        var root = new JsonFields(document, document.Root);
        double? version = root.Number(VersionKey, 1, int.MaxValue);
        if (version > Version)
        {
            throw document.Fault(root.Node[VersionKey]!,
                $"a newer sdr wrote this, as version {version}, and this one reads up to {Version}. Upgrade sdr.");
        }
        if (version is null)
        {
            root.Node.Remove(VersionKey);
            root.Node.Insert(0, VersionKey, Version);
        }
        return root;
    }

    private string? Attempt(string verb, Action action)
    {
        try
        {
            action();
            return Problem = null;
        }
        catch (LineException fault)
        {
            return Problem = $"{fault.Describe(path)} The file is left as it is.";
        }
        catch (SdrException error)
        {
            return Problem = error.Message;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Problem =
                $"{path} cannot be {verb}: {error.Message} Put that right, or set {ConfigFolder.Variable} to another folder.";
        }
    }
}
