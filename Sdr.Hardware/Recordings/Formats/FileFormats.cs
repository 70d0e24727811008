using Sdr.Hardware.Recordings.Formats.Sigmf;
using Sdr.Hardware.Recordings.Formats.Wav;

namespace Sdr.Hardware.Recordings.Formats;

/// <summary>
/// The file formats that can be read, in the order they are tried. Each gives null for a file that is not its own.
/// </summary>
internal static class FileFormats
{
    public const string Raw = "raw";

    public static Container Open(RecordingFile file)
    {
        Container container =
            SigmfFormat.TryOpen(file)
            ?? WavFormat.TryOpen(file)
            ?? SdriqFormat.TryOpen(file)
            ?? NumpyFormat.TryOpen(file)
            ?? ZiqFormat.TryOpen(file)
            ?? CompressedFormat.TryOpen(file)
            ?? ArchiveFormat.TryOpen(file)
            ?? ForeignFormats.Refuse(file)
            ?? PortapackFormat.TryOpen(file)
            ?? new Container(Raw, file.Bytes);
        return file.Member is null || container.Name is not null
            ? container
            : throw new SdrException(
                $"There is no file '{file.Member}' in '{file.Name}', which is not a folder. Check the path.");
    }
}
