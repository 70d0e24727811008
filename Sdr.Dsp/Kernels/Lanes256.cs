using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sdr.Dsp.Kernels;

/// <summary>Eight lanes: AVX2, which the runtime takes to include FMA.</summary>
internal readonly unsafe struct Lanes256(Vector256<float> value) : ILanes<Lanes256>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector256<float> _value = value;

    public static int Count => Vector256<float>.Count;

    public static Lanes256 Indices => new(Vector256<float>.Indices);

    [MethodImpl(Inline)] public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a._value + b._value);
    [MethodImpl(Inline)] public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a._value - b._value);
    [MethodImpl(Inline)] public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a._value * b._value);
    [MethodImpl(Inline)] public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a._value / b._value);
    [MethodImpl(Inline)] public static Lanes256 operator &(Lanes256 a, Lanes256 b) => new(a._value & b._value);
    [MethodImpl(Inline)] public static Lanes256 operator ^(Lanes256 a, Lanes256 b) => new(a._value ^ b._value);
    [MethodImpl(Inline)] public static Lanes256 All(float value) => new(Vector256.Create(value));
    [MethodImpl(Inline)] public static Lanes256 Load(float* source) => new(Vector256.Load(source));
    [MethodImpl(Inline)] public static void Store(Lanes256 value, float* destination) => value._value.Store(destination);
    [MethodImpl(Inline)] public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a._value));
    [MethodImpl(Inline)] public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a._value));
    [MethodImpl(Inline)] public static Lanes256 Min(Lanes256 a, Lanes256 b) => new(Avx.Min(a._value, b._value));
    [MethodImpl(Inline)] public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Avx.Max(a._value, b._value));
    [MethodImpl(Inline)] public static float Sum(Lanes256 a) => Vector128.Sum(a._value.GetLower() + a._value.GetUpper());

    [MethodImpl(Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) => new(Fma.MultiplyAdd(a._value, b._value, c._value));

    [MethodImpl(Inline)]
    public static Lanes256 NegatedMultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Fma.MultiplyAddNegated(a._value, b._value, c._value));

    [MethodImpl(Inline)]
    public static Lanes256 ShiftIn(float first, Lanes256 a) =>
        new(Avx.Blend(Avx2.PermuteVar8x32(a._value, Vector256.Create(0, 0, 1, 2, 3, 4, 5, 6)), Vector256.Create(first), 1));

    [MethodImpl(Inline)]
    public static Lanes256 IfLess(Lanes256 a, Lanes256 b, Lanes256 then, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a._value, b._value), then._value, otherwise._value));

    [MethodImpl(Inline)]
    public static void LoadPairs(float* source, out Lanes256 even, out Lanes256 odd)
    {
        Vector256<float> low = Vector256.Load(source), high = Vector256.Load(source + Count);
        even = new(Avx2.Permute4x64(Avx.Shuffle(low, high, 0b10_00_10_00).AsDouble(), 0b11_01_10_00).AsSingle());
        odd = new(Avx2.Permute4x64(Avx.Shuffle(low, high, 0b11_01_11_01).AsDouble(), 0b11_01_10_00).AsSingle());
    }

    [MethodImpl(Inline)]
    public static Lanes256 LoadBits(ushort* source) => new(Avx2.ConvertToVector256Int32(source).AsSingle());

    [MethodImpl(Inline)]
    public static void LoadPairs(short* source, out Lanes256 even, out Lanes256 odd)
    {
        Vector256<int> pairs = Vector256.Load((int*)source);
        even = new(Vector256.ConvertToSingle(pairs << 16 >> 16));
        odd = new(Vector256.ConvertToSingle(pairs >> 16));
    }

    [MethodImpl(Inline)]
    public static void StorePairs(Lanes256 even, Lanes256 odd, float* destination)
    {
        Vector256<float> low = Avx.UnpackLow(even._value, odd._value), high = Avx.UnpackHigh(even._value, odd._value);
        Avx.Permute2x128(low, high, 0x20).Store(destination);
        Avx.Permute2x128(low, high, 0x31).Store(destination + Count);
    }

    [MethodImpl(Inline)]
    public static void TransposeQuads(ref Lanes256 a, ref Lanes256 b, ref Lanes256 c, ref Lanes256 d)
    {
        Vector256<float> abLow = Avx.UnpackLow(a._value, b._value), abHigh = Avx.UnpackHigh(a._value, b._value);
        Vector256<float> cdLow = Avx.UnpackLow(c._value, d._value), cdHigh = Avx.UnpackHigh(c._value, d._value);
        a = new(Avx.Shuffle(abLow, cdLow, 0b01_00_01_00));
        b = new(Avx.Shuffle(abLow, cdLow, 0b11_10_11_10));
        c = new(Avx.Shuffle(abHigh, cdHigh, 0b01_00_01_00));
        d = new(Avx.Shuffle(abHigh, cdHigh, 0b11_10_11_10));
    }

    [MethodImpl(Inline)]
    public static void InterleaveQuads(ref Lanes256 a, ref Lanes256 b, ref Lanes256 c, ref Lanes256 d)
    {
        Vector256<float> first = a._value, second = b._value, third = c._value, fourth = d._value;
        a = new(Avx.Permute2x128(first, second, 0x20));
        b = new(Avx.Permute2x128(third, fourth, 0x20));
        c = new(Avx.Permute2x128(first, second, 0x31));
        d = new(Avx.Permute2x128(third, fourth, 0x31));
    }

    [MethodImpl(Inline)]
    public static void LoadColumns(float* source, nint stride, out Lanes256 a, out Lanes256 b, out Lanes256 c, out Lanes256 d)
    {
        a = LoadQuads(source, 4 * stride);
        b = LoadQuads(source + stride, 4 * stride);
        c = LoadQuads(source + 2 * stride, 4 * stride);
        d = LoadQuads(source + 3 * stride, 4 * stride);
        TransposeQuads(ref a, ref b, ref c, ref d);
    }

    [MethodImpl(Inline)]
    public static void StoreColumns(Lanes256 a, Lanes256 b, Lanes256 c, Lanes256 d, float* destination, nint stride)
    {
        TransposeQuads(ref a, ref b, ref c, ref d);
        StoreQuads(a._value, destination, 4 * stride);
        StoreQuads(b._value, destination + stride, 4 * stride);
        StoreQuads(c._value, destination + 2 * stride, 4 * stride);
        StoreQuads(d._value, destination + 3 * stride, 4 * stride);
    }

    [MethodImpl(Inline)]
    private static Lanes256 LoadQuads(float* source, nint stride) =>
        new(Vector256.Create(Vector128.Load(source), Vector128.Load(source + stride)));

    [MethodImpl(Inline)]
    private static void StoreQuads(Vector256<float> value, float* destination, nint stride)
    {
        value.GetLower().Store(destination);
        value.GetUpper().Store(destination + stride);
    }
}
