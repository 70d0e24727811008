namespace Sdr.Hardware.Recordings.Formats;

/// <summary>The file formats that can be read. Each gives null for a file that is not its own.</summary>
internal static class FileFormats
{
    public static Container Open(RecordingFile file) =>
        new Container("raw", file.Bytes);
}
