using System.Runtime.InteropServices;
using Sdr.Dsp;
using Sdr.Dsp.Kernels;

namespace Sdr.Hardware;

/// <summary>
/// Turns stored samples into floats with a full scale of 1. Unsigned bytes centre on 127.5, as a radio's do, and wider unsigned
/// types on half their range. A sample that is NaN, infinite or huge becomes zero, and is counted.
/// </summary>
internal static class SampleDecoder
{
    /// <summary>Above the float files that keep a 24-bit converter's scale, and far below where a power would overflow.</summary>
    public const float HugeSample = 1e8f;

    private const float Negligible = 1e-15f;

    /// <summary>Decodes every whole complex sample, and returns how many were bad.</summary>
    public static int Decode(SampleFormat format, ReadOnlySpan<byte> bytes, IqSpan output)
    {
        if (!format.IsComplex)
            throw new ArgumentException("Real samples decode into one span.", nameof(format));
        switch (format.Encoding)
        {
            case SampleEncoding.U8 or SampleEncoding.S8:
                Pairs.Split(bytes, isSigned: format.Encoding == SampleEncoding.S8, output);
                return 0;
            case SampleEncoding.S16:
                Pairs.Split(MemoryMarshal.Cast<byte, short>(bytes), output);
                return 0;
            case SampleEncoding.F32:
                return Pairs.SplitWithin(MemoryMarshal.Cast<byte, float>(bytes), Negligible, HugeSample, output);
            default:
                return DecodeRareType(format, bytes, output);
        }
    }

    /// <summary>Decodes every whole number, in the order stored, and returns how many were bad.</summary>
    public static int Decode(SampleFormat format, ReadOnlySpan<byte> bytes, Span<float> output)
    {
        output = output[..(bytes.Length / format.BytesPerComponent)];
        ToFloats(format.Encoding, bytes, output);
        if (format.Encoding is not (SampleEncoding.F32 or SampleEncoding.F64))
            return 0;
        int bad = 0;
        foreach (ref float sample in output)
        {
            float size = Math.Abs(sample);
            bad += size < HugeSample ? 0 : 1;
            sample = size is >= Negligible and < HugeSample ? sample : 0;
        }
        return bad;
    }

    private static int DecodeRareType(SampleFormat format, ReadOnlySpan<byte> bytes, IqSpan output)
    {
        const int TileSamples = 512;
        Span<float> tile = stackalloc float[2 * TileSamples];
        int bad = 0, total = bytes.Length / format.BytesPerSample;
        for (int done = 0; done < total; done += TileSamples)
        {
            Span<float> pairs = tile[..(2 * Math.Min(TileSamples, total - done))];
            ToFloats(format.Encoding, bytes[(done * format.BytesPerSample)..], pairs);
            bad += Pairs.SplitWithin(pairs, Negligible, HugeSample, output[done..]);
        }
        return bad;
    }

    private static void ToFloats(SampleEncoding encoding, ReadOnlySpan<byte> bytes, Span<float> output)
    {
        const float Per16Bits = 1f / (1 << 15), Per32Bits = 1f / (1L << 31);
        ReadOnlySpan<short> shorts = MemoryMarshal.Cast<byte, short>(bytes);
        ReadOnlySpan<int> ints = MemoryMarshal.Cast<byte, int>(bytes);
        for (int n = 0; n < output.Length; n++)
        {
            output[n] = encoding switch
            {
                SampleEncoding.U8 => (bytes[n] - 127.5f) / 128,
                SampleEncoding.S8 => (sbyte)bytes[n] / 128f,
                SampleEncoding.U16 => (short)(shorts[n] ^ short.MinValue) * Per16Bits,
                SampleEncoding.S16 => shorts[n] * Per16Bits,
                SampleEncoding.S24 => (bytes[3 * n] << 8 | bytes[3 * n + 1] << 16 | bytes[3 * n + 2] << 24) * Per32Bits,
                SampleEncoding.U32 => (ints[n] ^ int.MinValue) * Per32Bits,
                SampleEncoding.S32 => ints[n] * Per32Bits,
                SampleEncoding.F32 => BitConverter.Int32BitsToSingle(ints[n]),
                _ => (float)MemoryMarshal.Read<double>(bytes[(8 * n)..]),
            };
        }
    }
}
