using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>Moves between interleaved pairs of numbers and two spans of floats.</summary>
internal static unsafe class Pairs
{
    public static void Split(ReadOnlySpan<float> pairs, Span<float> even, Span<float> odd)
    {
        Simd.RequireLength(Math.Min(even.Length, odd.Length), pairs.Length / 2);
        fixed (float* source = pairs, a = even, b = odd)
            Simd.Run(new SplitFloats(source, a, b), pairs.Length / 2);
    }

    public static void Join(ReadOnlySpan<float> even, ReadOnlySpan<float> odd, Span<float> pairs)
    {
        Simd.RequireLength(Math.Min(odd.Length, pairs.Length / 2), even.Length);
        fixed (float* a = even, b = odd, destination = pairs)
            Simd.Run(new JoinFloats(a, b, destination), even.Length);
    }

    /// <summary>Gives (x - 127.5) / 128 for unsigned bytes, and x / 128 for signed ones.</summary>
    public static void Split(ReadOnlySpan<byte> pairs, bool isSigned, IqSpan output)
    {
        Simd.RequireLength(output.Length, pairs.Length / 2);
        fixed (byte* source = pairs)
        fixed (float* i = output.I, q = output.Q)
            Simd.Run(new SplitBytes((ushort*)source, isSigned, i, q), pairs.Length / 2);
    }

    /// <summary>Gives x / 32768.</summary>
    public static void Split(ReadOnlySpan<short> pairs, IqSpan output)
    {
        Simd.RequireLength(output.Length, pairs.Length / 2);
        fixed (short* source = pairs)
        fixed (float* i = output.I, q = output.Q)
            Simd.Run(new SplitShorts(source, i, q), pairs.Length / 2);
    }

    /// <summary>
    /// Zeroes each pair that holds a NaN or reaches <paramref name="limit"/>, and returns how many did.
    /// Pairs below <paramref name="floor"/> become zero too, so that no later stage meets a denormal.
    /// </summary>
    public static int SplitWithin(ReadOnlySpan<float> pairs, float floor, float limit, IqSpan output)
    {
        Simd.RequireLength(output.Length, pairs.Length / 2);
        fixed (float* source = pairs, i = output.I, q = output.Q)
            return Simd.Run(new SplitChecked(source, floor, limit, i, q), pairs.Length / 2).Rejected;
    }

    private readonly struct SplitFloats(float* source, float* even, float* odd) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            for (; n + T.Count <= end; n += T.Count)
            {
                T.LoadPairs(source + 2 * n, out T a, out T b);
                T.Store(a, even + n);
                T.Store(b, odd + n);
            }
            return n;
        }
    }

    private readonly struct JoinFloats(float* even, float* odd, float* destination) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            for (; n + T.Count <= end; n += T.Count)
                T.StorePairs(T.Load(even + n), T.Load(odd + n), destination + 2 * n);
            return n;
        }
    }

    /// <summary>
    /// Needs no conversion: as the low bits of the float 256, a pair of bytes adds Q / 128 + I / 32768. Every step is exact.
    /// </summary>
    private readonly struct SplitBytes(ushort* source, bool isSigned, float* i, float* q) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            float zero = isSigned ? 1 : 127.5f / 128;
            T bits = T.All(isSigned ? 256 + 0x8080 / 32768f : 256), withoutI = T.All(BitConverter.Int32BitsToSingle(~0xFF));
            T scaleI = T.All(256), shiftI = T.All(-zero), shiftQ = T.All(-256 - zero);
            ushort* from = source;
            float* toI = i, toQ = q;

            // Stores to one cache line are quicker when they come together.
            for (; n + 2 * T.Count <= end; n += 2 * T.Count)
            {
                T a = T.LoadBits(from + n) ^ bits, b = T.LoadBits(from + n + T.Count) ^ bits;
                T aHigh = a & withoutI, bHigh = b & withoutI;
                T.Store(T.MultiplyAdd(a - aHigh, scaleI, shiftI), toI + n);
                T.Store(T.MultiplyAdd(b - bHigh, scaleI, shiftI), toI + n + T.Count);
                T.Store(aHigh + shiftQ, toQ + n);
                T.Store(bHigh + shiftQ, toQ + n + T.Count);
            }
            for (; n + T.Count <= end; n += T.Count)
            {
                T a = T.LoadBits(from + n) ^ bits, aHigh = a & withoutI;
                T.Store(T.MultiplyAdd(a - aHigh, scaleI, shiftI), toI + n);
                T.Store(aHigh + shiftQ, toQ + n);
            }
            return n;
        }
    }

    private readonly struct SplitShorts(short* source, float* i, float* q) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            T scale = T.All(1f / 32768);
            for (; n + T.Count <= end; n += T.Count)
            {
                T.LoadPairs(source + 2 * n, out T a, out T b);
                T.Store(a * scale, i + n);
                T.Store(b * scale, q + n);
            }
            return n;
        }
    }

    private struct SplitChecked(float* source, float floor, float limit, float* i, float* q) : IKernel
    {
        public int Rejected { get; private set; }

        [MethodImpl(Simd.Hot)]
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            T zero = default, one = T.All(1), least = T.All(floor), most = T.All(limit), rejected = default;
            for (; n + T.Count <= end; n += T.Count)
            {
                T.LoadPairs(source + 2 * n, out T a, out T b);
                T size = T.Abs(a) + T.Abs(b);
                rejected += T.IfLess(size, most, zero, one);
                size = T.IfLess(size, most, size, zero);
                T.Store(T.IfLess(size, least, zero, a), i + n);
                T.Store(T.IfLess(size, least, zero, b), q + n);
            }
            Rejected += (int)T.Sum(rejected);
            return n;
        }
    }
}
