namespace Sdr.Hardware.Streams;

/// <summary>Turns the system's file errors into a cause and a cure.</summary>
internal static class FileFailure
{
    // .NET puts errno in HResult on Unix, and a Win32 code on Windows.
    private const int NoSpace = 28, QuotaLinux = 122, QuotaMac = 69, DiskFullWindows = unchecked((int)0x80070070);
    private const int TooManyOpenFiles = 24;

    public static SdrException Reading(string path, Exception failure) => failure as SdrException ?? new(failure switch
    {
        FileNotFoundException or DirectoryNotFoundException => $"There is no file '{path}'. Check the path.",
        UnauthorizedAccessException when Directory.Exists(path) => $"'{path}' is a folder. Name a recording inside it.",
        UnauthorizedAccessException => $"No permission to read '{path}'. Check its owner and mode.",
        IOException and not EndOfStreamException => $"Cannot read '{path}': {failure.Message}",
        _ => Damaged(path),
    }, failure);

    public static SdrException Writing(string path, Exception failure) => failure as SdrException ?? new(failure switch
    {
        DirectoryNotFoundException or FileNotFoundException =>
            $"Cannot write '{path}': its folder does not exist. Create it, or choose another path.",
        UnauthorizedAccessException => $"No permission to write '{path}'. Choose another folder.",
        IOException { HResult: NoSpace or QuotaLinux or QuotaMac or DiskFullWindows } =>
            $"The disk is full, so writing '{path}' stopped. Free some space, or choose another disk.",
        IOException { HResult: TooManyOpenFiles } =>
            $"Cannot write '{path}': there are too many open files. Raise the limit with 'ulimit -n'.",

        // This is how .NET reports EFBIG.
        ArgumentOutOfRangeException =>
            $"'{path}' is full: it reached the largest file size allowed here. Choose another disk (FAT32 stops at 4 GiB).",
        _ => $"Cannot write '{path}': {failure.Message}",
    }, failure);

    public static string Damaged(string name) =>
        $"'{name}' is damaged or cut short. Fetch it again, or unpack what you can by hand.";

    public static bool IsWriteFailure(Exception failure) =>
        failure is IOException or UnauthorizedAccessException or ArgumentException;
}
