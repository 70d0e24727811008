using System.Buffers.Binary;
using System.Text;

namespace Sdr.Hardware.Recordings.Formats.Wav;

/// <summary>
/// This program's own WAV chunk: the station's frequency in hertz as a double, then its mode as ASCII padded with NULs.
/// A later version may add to the end.
/// </summary>
internal static class StationChunk
{
    public const string Id = "sdr ";

    private const int ModeOffset = 8, Size = 16;

    public static HeardStation? Read(ReadOnlySpan<byte> body)
    {
        if (body.Length < Size)
            return null;
        double frequencyHz = BinaryPrimitives.ReadDoubleLittleEndian(body);
        string mode = Encoding.ASCII.GetString(body[ModeOffset..Size]).TrimEnd('\0');
        return Math.Abs(frequencyHz) <= RecordingFacts.MaxHz ? new(frequencyHz, mode.Length > 0 ? mode : null) : null;
    }

    public static byte[] Write(HeardStation station)
    {
        byte[] body = new byte[Size];
        BinaryPrimitives.WriteDoubleLittleEndian(body, station.FrequencyHz);
        if (station.Mode is { Length: <= Size - ModeOffset } mode)
            Encoding.ASCII.GetBytes(mode, body.AsSpan(ModeOffset));
        return body;
    }
}
