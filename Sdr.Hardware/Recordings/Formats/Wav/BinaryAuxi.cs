using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Sdr.Hardware.Recordings.Formats.Wav;

/// <summary>The WAV chunk of SpectraVue, HDSDR, SDRuno and SDRangel: start time, stop time and centre.</summary>
internal static class BinaryAuxi
{
    private const int Size = 164, StopOffset = 16, CenterOffset = 32, AdcRateOffset = 36;

    public static RecordingFacts Read(ReadOnlySpan<byte> body)
    {
        if (body.Length < AdcRateOffset)
            return new();
        uint centerHz = BinaryPrimitives.ReadUInt32LittleEndian(body[CenterOffset..]);
        ReadOnlySpan<ushort> t = MemoryMarshal.Cast<byte, ushort>(body);
        return RecordingFacts.From("the WAV auxi chunk", centerHz: centerHz == 0 ? null : centerHz,
            start: CalendarTime.From(t[0], t[1], t[3], t[4], t[5], t[6] + t[7] / 1000.0, DateTimeKind.Utc));
    }

    public static bool Holds(double centerHz) => centerHz is >= 0 and <= uint.MaxValue && double.IsInteger(centerHz);

    public static byte[] Write(DateTimeOffset? start, DateTimeOffset? stop, double centerHz, int rateHz)
    {
        byte[] body = new byte[Size];
        WriteTime(body, start);
        WriteTime(body.AsSpan(StopOffset), stop);
        centerHz = Math.Round(centerHz);
        BinaryPrimitives.WriteUInt32LittleEndian(body.AsSpan(CenterOffset), Holds(centerHz) ? (uint)centerHz : 0);
        BinaryPrimitives.WriteInt32LittleEndian(body.AsSpan(AdcRateOffset), rateHz);
        return body;
    }

    private static void WriteTime(Span<byte> destination, DateTimeOffset? time)
    {
        if (time?.UtcDateTime is not { } t)
            return;
        ReadOnlySpan<int> fields = [t.Year, t.Month, (int)t.DayOfWeek, t.Day, t.Hour, t.Minute, t.Second, t.Millisecond];
        for (int k = 0; k < fields.Length; k++)
            BinaryPrimitives.WriteUInt16LittleEndian(destination[(2 * k)..], (ushort)fields[k]);
    }
}
