using System.Runtime.InteropServices;
using Sdr.Hardware.Audio;

namespace Sdr.Receiver.Web;

/// <summary>The 44-byte header of 16-bit audio at the speaker's rate.</summary>
internal static class WavHeader
{
    private const uint Unknown = uint.MaxValue;
    private const ushort IntegerTag = 1, Bits = 16;

    /// <param name="channels">1 or 2.</param>
    /// <param name="dataBytes">Null for a stream without end.</param>
    public static byte[] For(ushort channels, uint? dataBytes) =>
    [
        .. "RIFF"u8, .. Bytes(dataBytes + 36 ?? Unknown), .. "WAVEfmt "u8, .. Bytes(16), .. Bytes(IntegerTag), .. Bytes(channels),
        .. Bytes(ISpeaker.RateHz), .. Bytes(ISpeaker.RateHz * channels * sizeof(short)),
        .. Bytes((ushort)(channels * sizeof(short))), .. Bytes(Bits), .. "data"u8, .. Bytes(dataBytes ?? Unknown),
    ];

    private static byte[] Bytes<T>(T number) where T : unmanaged => [.. MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in number))];
}
