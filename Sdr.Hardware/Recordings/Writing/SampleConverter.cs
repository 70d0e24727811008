using System.Numerics;
using System.Runtime.InteropServices;

namespace Sdr.Hardware.Recordings.Writing;

/// <summary>
/// Changes the type of numbers and counts what that costs. An n-bit integer x stands for x / 2^(n-1), less 1 if unsigned.
/// A double holds every such value exactly, so widening loses nothing and narrowing back restores the same bytes.
/// </summary>
internal sealed class SampleConverter(SampleEncoding from, SampleEncoding to)
{
    private const int PieceValues = 4096;

    private readonly int _fromWidth = from.Bytes;
    private readonly int _toWidth = to.Bytes;
    private readonly double[] _values = new double[PieceValues];
    private readonly int[] _words = new int[PieceValues];
    private byte[] _output = [];

    /// <summary>The numbers that the new type holds only approximately.</summary>
    public long Rounded { get; private set; }

    /// <summary>The numbers that lay outside the new type's range, or were NaN.</summary>
    public long Clipped { get; private set; }

    /// <summary>The result lasts until the next call.</summary>
    public ReadOnlySpan<byte> Convert(ReadOnlySpan<byte> input)
    {
        if (from == to)
            return input;
        int total = input.Length / _fromWidth;
        if (_output.Length < total * _toWidth)
            _output = new byte[total * _toWidth];
        for (int done = 0; done < total; done += PieceValues)
        {
            Span<double> values = _values.AsSpan(0, Math.Min(PieceValues, total - done));
            Decode(input[(done * _fromWidth)..], values);
            Encode(values, _output.AsSpan(done * _toWidth));
        }
        return _output.AsSpan(0, total * _toWidth);
    }

    private void Decode(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        double step = Math.ScaleB(1, 1 - 8 * _fromWidth);
        switch (from)
        {
            case SampleEncoding.U8: Decode<byte>(bytes, values, step, -1); break;
            case SampleEncoding.S8: Decode<sbyte>(bytes, values, step, 0); break;
            case SampleEncoding.U16: Decode<ushort>(bytes, values, step, -1); break;
            case SampleEncoding.S16: Decode<short>(bytes, values, step, 0); break;
            case SampleEncoding.U32: Decode<uint>(bytes, values, step, -1); break;
            case SampleEncoding.S32: Decode<int>(bytes, values, step, 0); break;

            // Adding -0 keeps the sign of a zero.
            case SampleEncoding.F32: Decode<float>(bytes, values, 1, -0.0); break;
            case SampleEncoding.F64: Decode<double>(bytes, values, 1, -0.0); break;
            default:
                for (int k = 0; k < values.Length; k++)
                    values[k] = (bytes[3 * k] | bytes[3 * k + 1] << 8 | (sbyte)bytes[3 * k + 2] << 16) * step;
                break;
        }
    }

    private void Encode(ReadOnlySpan<double> values, Span<byte> bytes)
    {
        switch (to)
        {
            case SampleEncoding.U8: Quantize<byte>(values, bytes); break;
            case SampleEncoding.S8: Quantize<sbyte>(values, bytes); break;
            case SampleEncoding.U16: Quantize<ushort>(values, bytes); break;
            case SampleEncoding.S16: Quantize<short>(values, bytes); break;
            case SampleEncoding.U32: Quantize<uint>(values, bytes); break;
            case SampleEncoding.S32: Quantize<int>(values, bytes); break;
            case SampleEncoding.F32: Narrow(values, MemoryMarshal.Cast<byte, float>(bytes)); break;
            case SampleEncoding.F64: MemoryMarshal.AsBytes(values).CopyTo(bytes); break;
            default:
                Span<byte> words = MemoryMarshal.AsBytes(_words.AsSpan());
                Quantize<int>(values, words);
                for (int k = 0; k < values.Length; k++)
                    words.Slice(4 * k, 3).CopyTo(bytes[(3 * k)..]);
                break;
        }
    }

    private static void Decode<T>(ReadOnlySpan<byte> bytes, Span<double> values, double step, double zero)
        where T : unmanaged, INumber<T>
    {
        ReadOnlySpan<T> numbers = MemoryMarshal.Cast<byte, T>(bytes);
        for (int k = 0; k < values.Length; k++)
            values[k] = double.CreateTruncating(numbers[k]) * step + zero;
    }

    private void Quantize<T>(ReadOnlySpan<double> values, Span<byte> bytes)
        where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        Span<T> numbers = MemoryMarshal.Cast<byte, T>(bytes);
        long half = 1L << (8 * _toWidth - 1), zero = T.IsZero(T.MinValue) ? half : 0;
        int rounded = 0;
        for (int k = 0; k < values.Length; k++)
        {
            double exact = values[k] * half;
            long code = (long)Math.Round(exact);
            rounded += code != exact ? 1 : 0;
            if (!(exact >= -half && exact <= half))
                Clipped++;
            else if (exact == half)
                rounded++;
            numbers[k] = T.CreateTruncating(Math.Clamp(code, -half, half - 1) + zero);
        }
        Rounded += rounded;
    }

    private void Narrow(ReadOnlySpan<double> values, Span<float> floats)
    {
        int rounded = 0;
        for (int k = 0; k < values.Length; k++)
        {
            floats[k] = (float)values[k];
            rounded += values[k].Equals(floats[k]) ? 0 : 1;
        }
        Rounded += rounded;
    }
}
