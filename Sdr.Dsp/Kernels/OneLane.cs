using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>One float: the ragged end of a block, and everything on a processor without vectors.</summary>
internal readonly unsafe struct OneLane(float value) : ILanes<OneLane>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly float _value = value;

    public static int Count => 1;

    public static OneLane Indices => default;

    [MethodImpl(Inline)] public static OneLane operator +(OneLane a, OneLane b) => new(a._value + b._value);
    [MethodImpl(Inline)] public static OneLane operator -(OneLane a, OneLane b) => new(a._value - b._value);
    [MethodImpl(Inline)] public static OneLane operator *(OneLane a, OneLane b) => new(a._value * b._value);
    [MethodImpl(Inline)] public static OneLane operator /(OneLane a, OneLane b) => new(a._value / b._value);
    [MethodImpl(Inline)] public static OneLane All(float value) => new(value);
    [MethodImpl(Inline)] public static OneLane Load(float* source) => new(*source);
    [MethodImpl(Inline)] public static void Store(OneLane value, float* destination) => *destination = value._value;
    [MethodImpl(Inline)] public static OneLane Abs(OneLane a) => new(MathF.Abs(a._value));
    [MethodImpl(Inline)] public static OneLane Sqrt(OneLane a) => new(MathF.Sqrt(a._value));
    [MethodImpl(Inline)] public static OneLane Min(OneLane a, OneLane b) => a._value < b._value ? a : b;
    [MethodImpl(Inline)] public static OneLane Max(OneLane a, OneLane b) => a._value > b._value ? a : b;
    [MethodImpl(Inline)] public static float Sum(OneLane a) => a._value;
    [MethodImpl(Inline)] public static OneLane ShiftIn(float first, OneLane a) => new(first);

    [MethodImpl(Inline)]
    public static OneLane operator &(OneLane a, OneLane b) =>
        new(BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits(a._value) & BitConverter.SingleToInt32Bits(b._value)));

    [MethodImpl(Inline)]
    public static OneLane operator ^(OneLane a, OneLane b) =>
        new(BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits(a._value) ^ BitConverter.SingleToInt32Bits(b._value)));

    [MethodImpl(Inline)]
    public static OneLane MultiplyAdd(OneLane a, OneLane b, OneLane c) =>
        new(Simd.HasFma ? MathF.FusedMultiplyAdd(a._value, b._value, c._value) : a._value * b._value + c._value);

    [MethodImpl(Inline)]
    public static OneLane NegatedMultiplyAdd(OneLane a, OneLane b, OneLane c) => MultiplyAdd(new(-a._value), b, c);

    [MethodImpl(Inline)]
    public static OneLane IfLess(OneLane a, OneLane b, OneLane then, OneLane otherwise) => a._value < b._value ? then : otherwise;

    [MethodImpl(Inline)]
    public static void LoadPairs(float* source, out OneLane even, out OneLane odd) =>
        (even, odd) = (new(source[0]), new(source[1]));

    // Byte by byte, because the JIT turns a 16-bit load that is cast to a float into a 32-bit load.
    [MethodImpl(Inline)]
    public static OneLane LoadBits(ushort* source) =>
        new(BitConverter.Int32BitsToSingle(((byte*)source)[0] | ((byte*)source)[1] << 8));

    [MethodImpl(Inline)]
    public static void LoadPairs(short* source, out OneLane even, out OneLane odd) =>
        (even, odd) = (new(source[0]), new(source[1]));

    [MethodImpl(Inline)]
    public static void StorePairs(OneLane even, OneLane odd, float* destination) =>
        (destination[0], destination[1]) = (even._value, odd._value);

    [MethodImpl(Inline)]
    public static void TransposeQuads(ref OneLane a, ref OneLane b, ref OneLane c, ref OneLane d)
    {
    }

    [MethodImpl(Inline)]
    public static void InterleaveQuads(ref OneLane a, ref OneLane b, ref OneLane c, ref OneLane d)
    {
    }

    [MethodImpl(Inline)]
    public static void LoadColumns(float* source, nint stride, out OneLane a, out OneLane b, out OneLane c, out OneLane d)
    {
        a = new(source[0]);
        b = new(source[1]);
        c = new(source[2]);
        d = new(source[3]);
    }

    [MethodImpl(Inline)]
    public static void StoreColumns(OneLane a, OneLane b, OneLane c, OneLane d, float* destination, nint stride)
    {
        destination[0] = a._value;
        destination[1] = b._value;
        destination[2] = c._value;
        destination[3] = d._value;
    }
}
