using System.IO.Hashing;
using Sdr.Hardware.Streams;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Sdr.Hardware.Recordings.Formats;

/// <summary>
/// SDRangel's <c>.sdriq</c>: rate, centre, time, sample size and zero, then a CRC-32 that is its only signature.
/// </summary>
internal static class SdriqFormat
{
    private const int HeaderBytes = 32;

    /// <summary>Older files count seconds. As milliseconds this is 1973, and as seconds the year 5138.</summary>
    private const double FirstMillisecondStamp = 1e11;

    public static Container? TryOpen(RecordingFile file)
    {
        ReadOnlySpan<byte> head = file.Head;
        if (head.Length >= HeaderBytes && ReadUInt32LittleEndian(head[20..]) is 16 or 24 && IsIntact(head))
            return Open(file, head);
        if (!file.HasExtension(".sdriq"))
            return null;
        if (file.Overrides.Format is null)
        {
            throw new SdrException($"The header of '{file.Name}' is damaged: its CRC or sample size is wrong. " +
                "To read the samples anyway, pass --rate and --format (cs16, or cs32 for 24-bit).");
        }
        file.Warnings.Add($"The header of '{file.Name}' is damaged, and was skipped.");
        return new Container("SDRangel", new SliceSource(file.Bytes, HeaderBytes));
    }

    private static bool IsIntact(ReadOnlySpan<byte> head) => Crc32.HashToUInt32(head[..28]) == ReadUInt32LittleEndian(head[28..]);

    private static Container Open(RecordingFile file, ReadOnlySpan<byte> head)
    {
        bool is24Bit = ReadUInt32LittleEndian(head[20..]) == 24;
        double stamp = ReadUInt64LittleEndian(head[12..]);
        return new Container("SDRangel", new SliceSource(file.Bytes, HeaderBytes))
        {
            Facts = RecordingFacts.From(
                "the sdriq header", is24Bit ? new(SampleEncoding.S32, IsComplex: true) : SampleFormat.Cs16,
                rateHz: ReadUInt32LittleEndian(head), centerHz: ReadUInt64LittleEndian(head[4..]),
                start: CalendarTime.FromUnixMilliseconds(stamp < FirstMillisecondStamp ? stamp * 1000 : stamp)),
            HeadroomBits = is24Bit ? 8 : 0,
        };
    }
}
