using System.Buffers;
using System.Buffers.Binary;
using Sdr.Hardware.Audio;

namespace Sdr.Receiver.Web;

/// <summary>
/// Puts Opus packets into Ogg pages (RFC 7845 and RFC 3533), one to a page. Each listener has its own, so its stream starts at
/// time zero and stays valid when it misses packets.
/// </summary>
internal sealed class OggOpusWriter
{
    /// <summary>The 80 ms that a decoder needs to converge, when it joins an encoder that is already running.</summary>
    private const ushort PreSkipFrames = 3840;

    private const int PageHeaderBytes = 27, SegmentBytes = 255;
    private const byte BeginningOfStream = 2;
    private const uint CrcPolynomial = 0x04C11DB7;

    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256).Select(CrcOf)];

    private readonly IBufferWriter<byte> _output;
    private readonly int _serialNumber = Random.Shared.Next();
    private uint _pageNumber;
    private long _granulePosition;

    /// <summary>Writes the two header pages.</summary>
    public OggOpusWriter(IBufferWriter<byte> output)
    {
        _output = output;

        // Version 1, with no output gain, in channel mapping family 0.
        Span<byte> head = [.. "OpusHead"u8, 1, AudioStreams.Channels, .. new byte[9]];
        BinaryPrimitives.WriteUInt16LittleEndian(head[10..], PreSkipFrames);
        BinaryPrimitives.WriteInt32LittleEndian(head[12..], ISpeaker.RateHz);
        WritePage(head);

        // The vendor's name, and no comments.
        WritePage("OpusTags\x03\0\0\0sdr\0\0\0\0"u8);
    }

    public void Write(ReadOnlySpan<byte> packet)
    {
        _granulePosition += AudioStreams.PacketFrames;
        WritePage(packet);
    }

    /// <summary>Ogg's CRC-32 is not reflected, unlike the one in System.IO.Hashing.</summary>
    private static uint CrcOf(int value)
    {
        uint crc = (uint)value << 24;
        for (int bit = 0; bit < 8; bit++)
            crc = (crc << 1) ^ (crc >> 31 == 1 ? CrcPolynomial : 0);
        return crc;
    }

    private void WritePage(ReadOnlySpan<byte> packet)
    {
        int segments = packet.Length / SegmentBytes + 1, length = PageHeaderBytes + segments + packet.Length;
        Span<byte> page = _output.GetSpan(length)[..length];
        page[..PageHeaderBytes].Clear();
        "OggS"u8.CopyTo(page);
        page[5] = _pageNumber == 0 ? BeginningOfStream : default;
        BinaryPrimitives.WriteInt64LittleEndian(page[6..], _granulePosition);
        BinaryPrimitives.WriteInt32LittleEndian(page[14..], _serialNumber);
        BinaryPrimitives.WriteUInt32LittleEndian(page[18..], _pageNumber++);
        page[26] = (byte)segments;
        page.Slice(PageHeaderBytes, segments).Fill(SegmentBytes);
        page[PageHeaderBytes + segments - 1] = (byte)(packet.Length % SegmentBytes);
        packet.CopyTo(page[(PageHeaderBytes + segments)..]);

        uint crc = 0;
        foreach (byte value in page)
            crc = (crc << 8) ^ CrcTable[(crc >> 24) ^ value];
        BinaryPrimitives.WriteUInt32LittleEndian(page[22..], crc);
        _output.Advance(length);
    }
}
