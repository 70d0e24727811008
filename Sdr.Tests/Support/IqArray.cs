using System.Numerics;
using System.Runtime.InteropServices;
using Sdr.Dsp;

namespace Sdr.Tests.Support;

/// <summary>Complex samples in the receiver's layout, which lambdas can hold.</summary>
internal sealed record IqArray(float[] I, float[] Q)
{
    public IqArray(int length) : this(new float[length], new float[length])
    {
    }

    public IqArray(Complex[] samples)
        : this(Array.ConvertAll(samples, x => (float)x.Real), Array.ConvertAll(samples, x => (float)x.Imaginary))
    {
    }

    public int Length => I.Length;

    public IqSpan Span => new(I, Q);

    public Complex this[int index] => new(I[index], Q[index]);

    public Complex[] ToComplex()
    {
        var samples = new Complex[Length];
        for (int n = 0; n < samples.Length; n++)
            samples[n] = this[n];
        return samples;
    }

    /// <summary>The bytes of a <c>.cf32</c> file.</summary>
    public byte[] ToCf32() => MemoryMarshal.AsBytes<float>(Interleaved()).ToArray();

    /// <summary>The bytes of a <c>.cu8</c> file.</summary>
    public byte[] ToCu8() => Array.ConvertAll(Interleaved(), x => (byte)Math.Clamp(Math.Round(x * 127.5 + 127.5), 0, 255));

    private float[] Interleaved()
    {
        var pairs = new float[2 * Length];
        for (int n = 0; n < Length; n++)
            (pairs[2 * n], pairs[2 * n + 1]) = (I[n], Q[n]);
        return pairs;
    }
}
