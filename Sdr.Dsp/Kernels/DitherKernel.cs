using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sdr.Dsp.Kernels;

/// <summary>
/// Dithered rounding to 16 bits. At audio rates 128-bit vectors are ample.
/// </summary>
internal static class DitherKernel
{
    private const int Step = 8;

    [MethodImpl(Simd.Hot)]
    public static void Quantize(ReadOnlySpan<float> audio, Span<short> pcm, uint position)
    {
        int done = 0;
        for (; done + Step <= audio.Length; done += Step)
            Quantize(audio[done..], position + (uint)done).CopyTo(pcm[done..]);

        Span<float> rest = stackalloc float[Step];
        audio[done..].CopyTo(rest);
        Vector128<short> last = Quantize(rest, position + (uint)done);
        for (int n = done; n < audio.Length; n++)
            pcm[n] = last[n - done];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> Quantize(ReadOnlySpan<float> audio, uint position) =>
        Vector128.Narrow(Round(Vector128.Create(audio), position), Round(Vector128.Create(audio[4..]), position + 4));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> Round(Vector128<float> audio, uint position)
    {
        // The two halves of a hash of the position are two uniform numbers, and their difference is triangular.
        Vector128<uint> hash = Vector128.CreateSequence(position, 1u) * 0x9E3779B1u;
        hash = (hash ^ hash >> 16) * 0x85EBCA6Bu;
        hash = (hash ^ hash >> 13) * 0xC2B2AE35u;
        hash ^= hash >> 16;
        Vector128<int> triangular = ((hash >> 16) - (hash & Vector128.Create(0xFFFFu))).AsInt32();

        Vector128<float> scaled = audio * 32768f + Vector128.ConvertToSingle(triangular) * (1f / 65536);
        scaled &= Vector128.GreaterThan(Vector128.Abs(audio), Vector128<float>.Zero);
        scaled = Vector128.ClampNative(scaled, Vector128.Create((float)short.MinValue), Vector128.Create((float)short.MaxValue));
        return Vector128.ConvertToInt32Native(Vector128.Round(scaled));
    }
}
