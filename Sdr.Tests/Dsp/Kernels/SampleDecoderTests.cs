using System.Runtime.InteropServices;
using Sdr.Hardware;

namespace Sdr.Tests.Dsp.Kernels;

/// <summary>Here rather than under Hardware, so that its kernels are tested at every vector width.</summary>
public class SampleDecoderTests
{
    [Theory]
    [InlineData("u8", "00FF", -127.5 / 128, 127.5 / 128)]
    [InlineData("s8", "807F", -1, 127.0 / 128)]
    [InlineData("u16", "000000C0", -1, 0.5)]
    [InlineData("s16", "00C0FF7F", -0.5, 32767.0 / 32768)]
    [InlineData("s24", "0000C0000020", -0.5, 0.25)]
    [InlineData("u32", "00000040000000C0", -0.5, 0.5)]
    [InlineData("s32", "0000008000000040", -1, 0.5)]
    [InlineData("f32", "000000BF0000803E", -0.5, 0.25)]
    [InlineData("f64", "000000000000E0BF000000000000D03F", -0.5, 0.25)]
    public void EveryTypeDecodesToItsValue(string encoding, string pairHex, double first, double second)
    {
        const int Count = 555;
        byte[] bytes = Convert.FromHexString(string.Concat(Enumerable.Repeat(pairHex, Count)));
        var complex = new IqArray(Count);
        var real = new float[2 * Count];

        Assert.Equal(0, SampleDecoder.Decode(SampleFormat.Find("c" + encoding)!.Value, bytes, complex.Span));
        Assert.Equal(0, SampleDecoder.Decode(SampleFormat.Find("r" + encoding)!.Value, bytes, real));

        Assert.Equal(Enumerable.Repeat((float)first, Count), complex.I);
        Assert.Equal(Enumerable.Repeat((float)second, Count), complex.Q);
        Assert.Equal(Enumerable.Range(0, 2 * Count).Select(n => (float)(n % 2 == 0 ? first : second)), real);
    }

    [Fact]
    public void BadSamplesAreZeroedAndCounted()
    {
        float[] pairs = [.. Enumerable.Range(1, 2 * 37).Select(n => (float)n)];
        (pairs[2], pairs[21], pairs[40], pairs[73]) = (float.NaN, float.NegativeInfinity, 1e30f, float.NaN);
        int[] bad = [1, 10, 20, 36];
        var output = new IqArray(37);

        Assert.Equal(4, SampleDecoder.Decode(SampleFormat.Cf32, MemoryMarshal.AsBytes<float>(pairs), output.Span));
        Assert.Equal(4, SampleDecoder.Decode(new(SampleEncoding.F32, false), MemoryMarshal.AsBytes<float>(pairs), new float[74]));

        for (int n = 0; n < 37; n++)
            Assert.Equal(bad.Contains(n) ? 0 : new System.Numerics.Complex(2 * n + 1, 2 * n + 2), output[n]);
    }
}
