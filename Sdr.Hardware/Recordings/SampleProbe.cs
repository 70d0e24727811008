using System.Buffers.Binary;

namespace Sdr.Hardware.Recordings;

/// <summary>
/// Guesses the sample type from a few kilobytes. Floats keep to a narrow range of exponents, the top byte of an integer clusters
/// around its zero, and the low bytes of a wide integer are uniform.
/// </summary>
internal static class SampleProbe
{
    public const int ProbeBytes = 4096;

    private const int MinBytes = 1024;
    private const int Bins = 16;

    /// <summary>Whether the bytes plainly are not little-endian numbers of this kind.</summary>
    public static bool Contradicts(ReadOnlySpan<byte> bytes, SampleEncoding stated)
    {
        if (bytes.Length < MinBytes || stated == SampleEncoding.S24)
            return false;
        if (stated.IsFloat)
            return FloatShare(bytes, stated.Bytes, out _) < 0.75;
        if (IsFaint(bytes, stated))
            return false;
        return Guess(bytes, out bool isPlain) is { } guess && isPlain && guess != stated
            && (stated is not (SampleEncoding.S32 or SampleEncoding.U32) || guess.IsFloat);
    }

    /// <summary>The likeliest kind of number, if any is likely, and whether the others are ruled out.</summary>
    public static SampleEncoding? Guess(ReadOnlySpan<byte> bytes, out bool isPlain)
    {
        isPlain = false;
        if (bytes.Length < MinBytes || !bytes.ContainsAnyExcept(bytes[0]))
            return null;
        if (FloatShare(bytes, 4, out isPlain) > 0.98)
            return SampleEncoding.F32;
        if (FloatShare(bytes, 8, out isPlain) > 0.98)
            return SampleEncoding.F64;

        isPlain = true;
        double[] first = Histogram(bytes, 4), second = Histogram(bytes[1..], 4), fourth = Histogram(bytes[3..], 4);
        if (IsFlat(first) && IsFlat(second) && Distance(second, fourth) > 0.5)
            return SampleEncoding.S32;
        if ((IsFlat(first) && !IsFlat(second) && Distance(second, fourth) < 0.5) || IsQuiet16Bit(bytes))
            return IsSigned(bytes, 2, out isPlain) ? SampleEncoding.S16 : SampleEncoding.U16;
        if (!IsFlat(first) && Distance(first, second) < 0.5 && 3 * Variety(bytes[1..]) >= Variety(bytes))
        {
            return !IsSigned(bytes, 1, out isPlain) ? SampleEncoding.U8
                : IsFaint(bytes, SampleEncoding.S16) ? SampleEncoding.S16 : SampleEncoding.S8;
        }
        return null;
    }

    /// <summary>
    /// The share of the numbers that lie between 2^-60 and 2^32, not counting zeros, NaN and infinities; null if too few count.
    /// </summary>
    /// <param name="bytes">The numbers.</param>
    /// <param name="width">4 or 8.</param>
    /// <param name="swings">Whether the I values take both signs. A steady integer can look like a float.</param>
    private static double? FloatShare(ReadOnlySpan<byte> bytes, int width, out bool swings)
    {
        int votes = 0, sane = 0, negative = 0, positive = 0;
        for (bool isI = true; bytes.Length >= width; bytes = bytes[width..], isI = !isI)
        {
            double value = width == 4
                ? BinaryPrimitives.ReadSingleLittleEndian(bytes)
                : BinaryPrimitives.ReadDoubleLittleEndian(bytes);
            if (value == 0 || !double.IsFinite(value))
                continue;
            votes++;
            sane += Math.Abs(value) is > 1e-18 and < 4.3e9 ? 1 : 0;
            negative += isI && value < 0 ? 1 : 0;
            positive += isI && value > 0 ? 1 : 0;
        }
        swings = Math.Min(negative, positive) > votes / 20;
        return votes < 32 ? null : (double)sane / votes;
    }

    /// <summary>
    /// Whether, as integers of this kind, nearly all are so small that their upper half is only sign extension. That is noise at
    /// low gain. Its bytes also look like narrower samples, but those would not pair up in this way.
    /// </summary>
    private static bool IsFaint(ReadOnlySpan<byte> bytes, SampleEncoding encoding)
    {
        int width = encoding.Bytes, count = bytes.Length / width, loud = 0, busy = 0;
        for (; width > 1 && bytes.Length >= width; bytes = bytes[width..])
        {
            long value = encoding switch
            {
                SampleEncoding.S16 => BinaryPrimitives.ReadInt16LittleEndian(bytes),
                SampleEncoding.U16 => BinaryPrimitives.ReadUInt16LittleEndian(bytes) - (1L << 15),
                SampleEncoding.S32 => BinaryPrimitives.ReadInt32LittleEndian(bytes),
                _ => BinaryPrimitives.ReadUInt32LittleEndian(bytes) - (1L << 31),
            };
            loud += Math.Abs(value) < 1L << (4 * width - 1) ? 0 : 1;
            busy += value == 0 ? 0 : 1;
        }
        return width > 1 && 10 * loud <= busy && 50 * loud <= count;
    }

    /// <summary>Most of the 16-bit values are small, yet their low bytes are more than a sign.</summary>
    private static bool IsQuiet16Bit(ReadOnlySpan<byte> bytes)
    {
        int pairs = bytes.Length / 2, small = 0, positive = 0, negative = 0;
        for (; bytes.Length >= 2; bytes = bytes[2..])
        {
            int value = BinaryPrimitives.ReadInt16LittleEndian(bytes);
            small += Math.Abs(value) < 128 ? 1 : 0;
            positive += value is > 0 and < 128 ? 1 : 0;
            negative += value is < -1 and > -128 ? 1 : 0;
        }
        return small > pairs * 0.75 && positive > pairs / 10 && negative > pairs / 10;
    }

    /// <summary>
    /// Signed zero is unsigned full scale, and the reverse. A signal crosses zero and seldom reaches full scale. Where it is loud
    /// enough to do both, the wrong reading is the one with more wrap-around jumps.
    /// </summary>
    private static bool IsSigned(ReadOnlySpan<byte> bytes, int width, out bool isPlain)
    {
        const int Near = 16;
        int nearSignedZero = 0, nearUnsignedZero = 0, extraSignedJumps = 0, count = bytes.Length / width;
        for (int k = 3 * width - 1; k < bytes.Length; k += width)
        {
            byte top = bytes[k], before = bytes[k - 2 * width];
            nearSignedZero += top is < Near or >= 256 - Near ? 1 : 0;
            nearUnsignedZero += top is >= 128 - Near and < 128 + Near ? 1 : 0;
            extraSignedJumps += Math.Abs((sbyte)top - (sbyte)before) - Math.Abs(top - before);
        }
        int rarer = Math.Min(nearSignedZero, nearUnsignedZero), commoner = Math.Max(nearSignedZero, nearUnsignedZero);
        bool keepsOffRails = commoner > count / 20 && rarer < Math.Min(commoner / 20, count / 200);
        bool isSigned = keepsOffRails ? nearSignedZero > nearUnsignedZero : extraSignedJumps < 0;
        isPlain = keepsOffRails && (isSigned ? -extraSignedJumps : extraSignedJumps) > count;
        return isSigned;
    }

    private static double[] Histogram(ReadOnlySpan<byte> bytes, int stride)
    {
        double[] shares = new double[Bins];
        double share = 1.0 / ((bytes.Length + stride - 1) / stride);
        for (int k = 0; k < bytes.Length; k += stride)
            shares[bytes[k] * Bins / 256] += share;
        return shares;
    }

    /// <summary>
    /// How many values every fourth byte takes. I and Q take about as many; a high byte takes fewer than a low one.
    /// </summary>
    private static int Variety(ReadOnlySpan<byte> bytes)
    {
        bool[] isSeen = new bool[256];
        int count = 0;
        for (int k = 0; k < bytes.Length; k += 4)
        {
            count += isSeen[bytes[k]] ? 0 : 1;
            isSeen[bytes[k]] = true;
        }
        return count;
    }

    private static bool IsFlat(double[] shares)
    {
        double distance = 0;
        foreach (double share in shares)
            distance += Math.Abs(share - 1.0 / Bins);
        return distance < 0.22;
    }

    private static double Distance(double[] a, double[] b)
    {
        double distance = 0;
        for (int k = 0; k < Bins; k++)
            distance += Math.Abs(a[k] - b[k]);
        return distance;
    }
}
