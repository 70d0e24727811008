using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sdr.Dsp.Kernels;

/// <summary>
/// Dithered rounding to 16 bits. At audio rates 128-bit vectors are ample.
/// </summary>
internal static unsafe class DitherKernel
{
    private const int Step = 4;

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
        const uint Golden = 0x9E3779B1u;
        Vector128<uint> spread = (Vector128.Create(position) + Vector128<uint>.Indices) * Golden;
        for (nint n = 0; n < count; n += Step, spread += Vector128.Create(unchecked(Step * Golden)))
        {
            // The two halves of a hash of the position are two uniform numbers, and their difference is triangular.
            Vector128<uint> hash = (spread ^ spread >> 16) * 0x85EBCA6Bu;
            hash = (hash ^ hash >> 13) * 0xC2B2AE35u;
            hash ^= hash >> 16;
            Vector128<int> triangular = ((hash >> 16) - (hash & Vector128.Create(0xFFFFu))).AsInt32();

            Vector128<float> audio = Vector128.Load(x + n);
            Vector128<float> scaled = audio * 32768f + Vector128.ConvertToSingle(triangular) * (1f / 65536);
            scaled &= Vector128.GreaterThan(Vector128.Abs(audio), Vector128<float>.Zero);
            scaled = Vector128.MaxNative(scaled, Vector128.Create((float)short.MinValue));
            scaled = Vector128.MinNative(scaled, Vector128.Create((float)short.MaxValue));
            Vector128<int> rounded = Vector128.ConvertToInt32Native(Vector128.Round(scaled));
            *(long*)(y + n) = Vector128.Narrow(rounded, rounded).AsInt64().ToScalar();
        }
    }
}
