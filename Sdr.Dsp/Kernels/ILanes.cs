namespace Sdr.Dsp.Kernels;

/// <summary>
/// A vector of floats of any width. <c>Vector&lt;T&gt;</c> stays at 256 bits on AVX-512 and cannot shuffle, so each kernel is
/// written once against this, and the compiler makes a copy for the width in use.
/// </summary>
internal unsafe interface ILanes<T> where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    /// <summary>0, 1, 2 and so on.</summary>
    static abstract T Indices { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator &(T a, T b);

    static abstract T operator ^(T a, T b);

    static abstract T All(float value);

    static abstract T Load(float* source);

    /// <summary>Puts 16 bits at the low end of each lane, unconverted.</summary>
    static abstract T LoadBits(ushort* source);

    static abstract void Store(T value, float* destination);

    /// <summary>a b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>c - a b, likewise.</summary>
    static abstract T NegatedMultiplyAdd(T a, T b, T c);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    /// <summary>a &lt; b ? then : otherwise, lane by lane. A NaN gives <paramref name="otherwise"/>.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    static abstract float Sum(T a);

    /// <summary>Moves each lane up by one, and puts <paramref name="first"/> in the first.</summary>
    static abstract T ShiftIn(float first, T a);

    /// <summary>Loads twice <see cref="Count"/> floats and parts the even ones from the odd.</summary>
    static abstract void LoadPairs(float* source, out T even, out T odd);

    static abstract void LoadPairs(short* source, out T even, out T odd);

    /// <summary>The reverse of <see cref="LoadPairs(float*, out T, out T)"/>.</summary>
    static abstract void StorePairs(T even, T odd, float* destination);

    /// <summary>Transposes the 4 by 4 matrix that each group of four lanes forms across the four vectors.</summary>
    static abstract void TransposeQuads(ref T a, ref T b, ref T c, ref T d);

    /// <summary>Reorders groups of four lanes to read: a's first group, b's, c's, d's, a's second, and so on.</summary>
    static abstract void InterleaveQuads(ref T a, ref T b, ref T c, ref T d);

    /// <summary>Gives lane k of a, b, c and d the four floats that start k strides from the source.</summary>
    static abstract void LoadColumns(float* source, nint stride, out T a, out T b, out T c, out T d);

    /// <summary>The reverse of <see cref="LoadColumns"/>.</summary>
    static abstract void StoreColumns(T a, T b, T c, T d, float* destination, nint stride);
}
