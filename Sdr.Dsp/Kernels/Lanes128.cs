using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sdr.Dsp.Kernels;

/// <summary>Four lanes: Arm and SSE.</summary>
internal readonly unsafe struct Lanes128(Vector128<float> value) : ILanes<Lanes128>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector128<float> _value = value;

    public static int Count => Vector128<float>.Count;

    public static Lanes128 Indices => new(Vector128<float>.Indices);

    [MethodImpl(Inline)] public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a._value + b._value);
    [MethodImpl(Inline)] public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a._value - b._value);
    [MethodImpl(Inline)] public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a._value * b._value);
    [MethodImpl(Inline)] public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a._value / b._value);
    [MethodImpl(Inline)] public static Lanes128 operator &(Lanes128 a, Lanes128 b) => new(a._value & b._value);
    [MethodImpl(Inline)] public static Lanes128 operator ^(Lanes128 a, Lanes128 b) => new(a._value ^ b._value);
    [MethodImpl(Inline)] public static Lanes128 All(float value) => new(Vector128.Create(value));
    [MethodImpl(Inline)] public static Lanes128 Load(float* source) => new(Vector128.Load(source));
    [MethodImpl(Inline)] public static void Store(Lanes128 value, float* destination) => value._value.Store(destination);
    [MethodImpl(Inline)] public static Lanes128 Abs(Lanes128 a) => new(Vector128.Abs(a._value));
    [MethodImpl(Inline)] public static Lanes128 Sqrt(Lanes128 a) => new(Vector128.Sqrt(a._value));
    [MethodImpl(Inline)] public static float Sum(Lanes128 a) => Vector128.Sum(a._value);

    [MethodImpl(Inline)]
    public static Lanes128 Min(Lanes128 a, Lanes128 b) =>
        new(Sse.IsSupported ? Sse.Min(a._value, b._value) : Vector128.Min(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes128 Max(Lanes128 a, Lanes128 b) =>
        new(Sse.IsSupported ? Sse.Max(a._value, b._value) : Vector128.Max(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Simd.HasFma ? Vector128.FusedMultiplyAdd(a._value, b._value, c._value) : a._value * b._value + c._value);

    [MethodImpl(Inline)]
    public static Lanes128 NegatedMultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) => MultiplyAdd(new(-a._value), b, c);

    [MethodImpl(Inline)]
    public static Lanes128 ShiftIn(float first, Lanes128 a) =>
        IfLess(Indices, All(1), All(first), new(Vector128.Shuffle(a._value, Vector128.Create(0, 0, 1, 2))));

    [MethodImpl(Inline)]
    public static Lanes128 IfLess(Lanes128 a, Lanes128 b, Lanes128 then, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a._value, b._value), then._value, otherwise._value));

    [MethodImpl(Inline)]
    public static void LoadPairs(float* source, out Lanes128 even, out Lanes128 odd)
    {
        Vector128<ulong> low = Vector128.Load((ulong*)source), high = Vector128.Load((ulong*)(source + Count));
        even = new(Vector128.Narrow(low, high).AsSingle());
        odd = new(Vector128.Narrow(low >> 32, high >> 32).AsSingle());
    }

    [MethodImpl(Inline)]
    public static Lanes128 LoadBits(ushort* source) =>
        new(Vector128.WidenLower(Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<ulong>(source)).AsUInt16()).AsSingle());

    [MethodImpl(Inline)]
    public static void LoadPairs(short* source, out Lanes128 even, out Lanes128 odd)
    {
        Vector128<int> pairs = Vector128.Load((int*)source);
        even = new(Vector128.ConvertToSingle(pairs << 16 >> 16));
        odd = new(Vector128.ConvertToSingle(pairs >> 16));
    }

    [MethodImpl(Inline)]
    public static void StorePairs(Lanes128 even, Lanes128 odd, float* destination)
    {
        Zip(even._value, odd._value, out Vector128<float> low, out Vector128<float> high);
        low.Store(destination);
        high.Store(destination + Count);
    }

    [MethodImpl(Inline)]
    public static void TransposeQuads(ref Lanes128 a, ref Lanes128 b, ref Lanes128 c, ref Lanes128 d)
    {
        Zip(a._value, c._value, out Vector128<float> acLow, out Vector128<float> acHigh);
        Zip(b._value, d._value, out Vector128<float> bdLow, out Vector128<float> bdHigh);
        Zip(acLow, bdLow, out Vector128<float> first, out Vector128<float> second);
        Zip(acHigh, bdHigh, out Vector128<float> third, out Vector128<float> fourth);
        (a, b, c, d) = (new(first), new(second), new(third), new(fourth));
    }

    [MethodImpl(Inline)]
    public static void InterleaveQuads(ref Lanes128 a, ref Lanes128 b, ref Lanes128 c, ref Lanes128 d)
    {
    }

    [MethodImpl(Inline)]
    public static void LoadColumns(float* source, nint stride, out Lanes128 a, out Lanes128 b, out Lanes128 c, out Lanes128 d)
    {
        a = Load(source);
        b = Load(source + stride);
        c = Load(source + 2 * stride);
        d = Load(source + 3 * stride);
        TransposeQuads(ref a, ref b, ref c, ref d);
    }

    [MethodImpl(Inline)]
    public static void StoreColumns(Lanes128 a, Lanes128 b, Lanes128 c, Lanes128 d, float* destination, nint stride)
    {
        TransposeQuads(ref a, ref b, ref c, ref d);
        Store(a, destination);
        Store(b, destination + stride);
        Store(c, destination + 2 * stride);
        Store(d, destination + 3 * stride);
    }

    [MethodImpl(Inline)]
    private static void Zip(Vector128<float> even, Vector128<float> odd, out Vector128<float> low, out Vector128<float> high)
    {
        Vector128<uint> first = even.AsUInt32(), second = odd.AsUInt32();
        low = (Vector128.WidenLower(first) | Vector128.WidenLower(second) << 32).AsSingle();
        high = (Vector128.WidenUpper(first) | Vector128.WidenUpper(second) << 32).AsSingle();
    }
}
