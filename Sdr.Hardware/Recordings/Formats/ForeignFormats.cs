namespace Sdr.Hardware.Recordings.Formats;

/// <summary>Files that people try and that cannot be read. Taken for raw samples they would only give noise.</summary>
internal static class ForeignFormats
{
    /// <summary>Throws for such a file, and gives null for any other.</summary>
    public static Container? Refuse(RecordingFile file) =>
        Describe(file.Head) is { } advice ? throw new SdrException($"'{file.Name}' is {advice}") : null;

    private static string? Describe(ReadOnlySpan<byte> head)
    {
        if (head.StartsWith("fLaC\0"u8) || head.StartsWith("OggS\0"u8) || head.StartsWith("ID3\u0003\0"u8)
            || head.StartsWith("ID3\u0004\0"u8))
            return "compressed audio. If it holds I/Q, turn it into WAV first: sox FILE out.wav";
        if (head.StartsWith("version https://git-lfs"u8))
            return "a Git LFS pointer, not the recording itself. Run: git lfs pull";
        if (head.StartsWith("<!DOCTYPE "u8) || head.StartsWith("<!doctype "u8) || head.StartsWith("<html>"u8))
            return "a web page, not a recording. Download the file itself.";
        if (head is [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, ..])
            return "a picture, not a recording. Name the file of samples.";
        if (head is [0x28, 0xB5, 0x2F, 0xFD, ..] or [0x37, 0x7A, 0xBC, 0xAF, 0x27, 0x1C, ..]
            || head.StartsWith("Rar!\u001a\u0007"u8))
            return "packed with zstd, 7-Zip or RAR. Unpack it first.";
        return null;
    }
}
