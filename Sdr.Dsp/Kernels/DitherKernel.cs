using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>Dithered rounding to 16 bits. It needs integer lanes, so it uses the runtime's own vectors.</summary>
internal static unsafe class DitherKernel
{
    private const uint Golden = 0x9E3779B1u;

    private static int Step => Vector<short>.Count;

    public static void Quantize(ReadOnlySpan<float> audio, Span<short> pcm, uint position)
    {
        Simd.RequireLength(pcm.Length, audio.Length);
        int whole = audio.Length & -Step;
        float* rest = stackalloc float[Step];
        short* last = stackalloc short[Step];
        fixed (float* x = audio)
        fixed (short* y = pcm)
        {
            Quantize(x, y, whole, position);
            for (int n = whole; n < audio.Length; n++)
                rest[n - whole] = x[n];
            Quantize(rest, last, Step, position + (uint)whole);
            for (int n = whole; n < audio.Length; n++)
                y[n] = last[n - whole];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Quantize(float* x, short* y, nint count, uint position)
    {
        int half = Step / 2;
        Vector<uint> spread = (new Vector<uint>(position) + Vector<uint>.Indices) * Golden, onward = new((uint)half * Golden);
        for (nint n = 0; n < count; n += Step, spread += onward + onward)
            Vector.Narrow(Round(Vector.Load(x + n), spread), Round(Vector.Load(x + n + half), spread + onward)).Store(y + n);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Round(Vector<float> audio, Vector<uint> spread)
    {
        // The two halves of a hash of the position are two uniform numbers, and their difference is triangular.
        Vector<uint> hash = (spread ^ spread >> 16) * 0x85EBCA6Bu;
        hash = (hash ^ hash >> 13) * 0xC2B2AE35u;
        hash ^= hash >> 16;
        var triangular = Vector.AsVectorInt32((hash >> 16) - (hash & new Vector<uint>(0xFFFFu)));

        Vector<float> scaled = audio * 32768f + Vector.ConvertToSingle(triangular) * (1f / 65536);
        scaled &= Vector.AsVectorSingle(Vector.GreaterThan(Vector.Abs(audio), Vector<float>.Zero));
        Vector<float> least = new(short.MinValue), most = new(short.MaxValue);
        scaled = Vector.ConditionalSelect(Vector.LessThan(scaled, least), least, scaled);
        scaled = Vector.ConditionalSelect(Vector.GreaterThan(scaled, most), most, scaled);

        // Adding 1.5 × 2^23 rounds to a whole number, and leaves it in the low bits.
        return Vector.AsVectorInt32(scaled + new Vector<float>(12_582_912f));
    }
}
