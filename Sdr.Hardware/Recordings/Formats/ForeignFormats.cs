namespace Sdr.Hardware.Recordings.Formats;

/// <summary>Files that people try and that cannot be read. Taken for raw samples they would only give noise.</summary>
internal static class ForeignFormats
{
    /// <summary>Throws for such a file, and gives null for any other.</summary>
    /// <remarks>A file that holds plain samples after a header is let through if <c>--format</c> asks for them.</remarks>
    public static Container? Refuse(RecordingFile file)
    {
        if (Describe(file.Head) is { } advice)
            throw new SdrException($"'{file.Name}' is {advice}");
        if (UnreadHeader(file.Head) is not { } kind)
            return null;
        if (file.Overrides.Format is null)
            throw new SdrException($"'{file.Name}' is {kind} file, which cannot be read. Export its samples as raw I/Q or WAV.");
        file.Warnings.Add($"'{file.Name}' is {kind} file. Its headers are not understood, and are read as if they were samples.");
        return null;
    }

    private static string? UnreadHeader(ReadOnlySpan<byte> head) => head switch
    {
        _ when head.StartsWith("MATLAB "u8) => "a MATLAB",
        [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, ..] => "an HDF5",
        _ when head.StartsWith("BLUEEEEI"u8) || head.StartsWith("BLUEIEEE"u8) => "a Midas BLUE",
        [0x09, 0x07, 0x02, 0x00, ..] when head.IndexOf("rx_rate"u8) > 0 => "a GNU Radio metadata",
        _ when head.StartsWith("riff."u8) && head.IndexOf("wave"u8) == 24 => "a Wave64",
        _ when head.StartsWith("FORM"u8) && head.IndexOf("AIF"u8) == 8 => "an AIFF",
        _ => null,
    };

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
        if (head is [0x37, 0x7A, 0xBC, 0xAF, 0x27, 0x1C, ..] || head.StartsWith("Rar!\u001a\u0007"u8))
            return "packed with 7-Zip or RAR. Unpack it first.";
        if (head is [0x28, 0xB5, 0x2F, 0xFD, ..])
            return "packed with zstd. Add .zst to its name.";
        return null;
    }
}
