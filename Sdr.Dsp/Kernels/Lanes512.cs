using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sdr.Dsp.Kernels;

/// <summary>Sixteen lanes: AVX-512.</summary>
internal readonly unsafe struct Lanes512(Vector512<float> value) : ILanes<Lanes512>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector512<float> _value = value;

    public static int Count => Vector512<float>.Count;

    public static Lanes512 Indices => new(Vector512<float>.Indices);

    [MethodImpl(Inline)] public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a._value + b._value);
    [MethodImpl(Inline)] public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a._value - b._value);
    [MethodImpl(Inline)] public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a._value * b._value);
    [MethodImpl(Inline)] public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a._value / b._value);
    [MethodImpl(Inline)] public static Lanes512 operator &(Lanes512 a, Lanes512 b) => new(a._value & b._value);
    [MethodImpl(Inline)] public static Lanes512 operator ^(Lanes512 a, Lanes512 b) => new(a._value ^ b._value);
    [MethodImpl(Inline)] public static Lanes512 All(float value) => new(Vector512.Create(value));
    [MethodImpl(Inline)] public static Lanes512 Load(float* source) => new(Vector512.Load(source));
    [MethodImpl(Inline)] public static void Store(Lanes512 value, float* destination) => value._value.Store(destination);
    [MethodImpl(Inline)] public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a._value));
    [MethodImpl(Inline)] public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a._value));
    [MethodImpl(Inline)] public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Vector512.MinNative(a._value, b._value));
    [MethodImpl(Inline)] public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a._value, b._value));
    [MethodImpl(Inline)] public static float Sum(Lanes512 a) => Lanes256.Sum(new(a._value.GetLower() + a._value.GetUpper()));

    [MethodImpl(Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(Inline)]
    public static Lanes512 NegatedMultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Avx512F.FusedMultiplyAddNegated(a._value, b._value, c._value));

    [MethodImpl(Inline)]
    public static Lanes512 ShiftIn(float first, Lanes512 a) =>
        IfLess(Indices, All(1), All(first),
            new(Vector512.Shuffle(a._value, Vector512.Create(0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14))));

    [MethodImpl(Inline)]
    public static Lanes512 IfLess(Lanes512 a, Lanes512 b, Lanes512 then, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a._value, b._value), then._value, otherwise._value));

    [MethodImpl(Inline)]
    public static void LoadPairs(float* source, out Lanes512 even, out Lanes512 odd)
    {
        Vector512<float> low = Vector512.Load(source), high = Vector512.Load(source + Count);
        even = new(Avx512F.PermuteVar16x32x2(low, Vector512.CreateSequence(0, 2), high));
        odd = new(Avx512F.PermuteVar16x32x2(low, Vector512.CreateSequence(1, 2), high));
    }

    [MethodImpl(Inline)]
    public static Lanes512 LoadBits(ushort* source) => new(Avx512F.ConvertToVector512Int32(Vector256.Load(source)).AsSingle());

    [MethodImpl(Inline)]
    public static void LoadPairs(short* source, out Lanes512 even, out Lanes512 odd)
    {
        Vector512<int> pairs = Vector512.Load((int*)source);
        even = new(Vector512.ConvertToSingle(pairs << 16 >> 16));
        odd = new(Vector512.ConvertToSingle(pairs >> 16));
    }

    [MethodImpl(Inline)]
    public static void StorePairs(Lanes512 even, Lanes512 odd, float* destination)
    {
        Vector512<int> order = Vector512.Create(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        Avx512F.PermuteVar16x32x2(even._value, order, odd._value).Store(destination);
        Avx512F.PermuteVar16x32x2(even._value, order + Vector512.Create(8), odd._value).Store(destination + Count);
    }

    [MethodImpl(Inline)]
    public static void TransposeQuads(ref Lanes512 a, ref Lanes512 b, ref Lanes512 c, ref Lanes512 d)
    {
        Vector512<float> abLow = Avx512F.UnpackLow(a._value, b._value), abHigh = Avx512F.UnpackHigh(a._value, b._value);
        Vector512<float> cdLow = Avx512F.UnpackLow(c._value, d._value), cdHigh = Avx512F.UnpackHigh(c._value, d._value);
        a = new(Avx512F.Shuffle(abLow, cdLow, 0b01_00_01_00));
        b = new(Avx512F.Shuffle(abLow, cdLow, 0b11_10_11_10));
        c = new(Avx512F.Shuffle(abHigh, cdHigh, 0b01_00_01_00));
        d = new(Avx512F.Shuffle(abHigh, cdHigh, 0b11_10_11_10));
    }

    [MethodImpl(Inline)]
    public static void InterleaveQuads(ref Lanes512 a, ref Lanes512 b, ref Lanes512 c, ref Lanes512 d)
    {
        Vector512<float> abLow = Avx512F.Shuffle4x128(a._value, b._value, 0b01_00_01_00);
        Vector512<float> abHigh = Avx512F.Shuffle4x128(a._value, b._value, 0b11_10_11_10);
        Vector512<float> cdLow = Avx512F.Shuffle4x128(c._value, d._value, 0b01_00_01_00);
        Vector512<float> cdHigh = Avx512F.Shuffle4x128(c._value, d._value, 0b11_10_11_10);
        a = new(Avx512F.Shuffle4x128(abLow, cdLow, 0b10_00_10_00));
        b = new(Avx512F.Shuffle4x128(abLow, cdLow, 0b11_01_11_01));
        c = new(Avx512F.Shuffle4x128(abHigh, cdHigh, 0b10_00_10_00));
        d = new(Avx512F.Shuffle4x128(abHigh, cdHigh, 0b11_01_11_01));
    }

    [MethodImpl(Inline)]
    public static void LoadColumns(float* source, nint stride, out Lanes512 a, out Lanes512 b, out Lanes512 c, out Lanes512 d)
    {
        a = LoadQuads(source, 4 * stride);
        b = LoadQuads(source + stride, 4 * stride);
        c = LoadQuads(source + 2 * stride, 4 * stride);
        d = LoadQuads(source + 3 * stride, 4 * stride);
        TransposeQuads(ref a, ref b, ref c, ref d);
    }

    [MethodImpl(Inline)]
    public static void StoreColumns(Lanes512 a, Lanes512 b, Lanes512 c, Lanes512 d, float* destination, nint stride)
    {
        TransposeQuads(ref a, ref b, ref c, ref d);
        StoreQuads(a._value, destination, 4 * stride);
        StoreQuads(b._value, destination + stride, 4 * stride);
        StoreQuads(c._value, destination + 2 * stride, 4 * stride);
        StoreQuads(d._value, destination + 3 * stride, 4 * stride);
    }

    [MethodImpl(Inline)]
    private static Lanes512 LoadQuads(float* source, nint stride) =>
        new(Vector512.Create(
            Vector256.Create(Vector128.Load(source), Vector128.Load(source + stride)),
            Vector256.Create(Vector128.Load(source + 2 * stride), Vector128.Load(source + 3 * stride))));

    [MethodImpl(Inline)]
    private static void StoreQuads(Vector512<float> value, float* destination, nint stride)
    {
        value.GetLower().GetLower().Store(destination);
        value.GetLower().GetUpper().Store(destination + stride);
        value.GetUpper().GetLower().Store(destination + 2 * stride);
        value.GetUpper().GetUpper().Store(destination + 3 * stride);
    }
}
