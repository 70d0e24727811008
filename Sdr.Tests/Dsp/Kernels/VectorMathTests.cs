using CsCheck;
using Sdr.Dsp.Kernels;

namespace Sdr.Tests.Dsp.Kernels;

public class VectorMathTests
{
    [Fact]
    public void SumsEqualTheirFormulas() => ForAnyLength((a, b) =>
    {
        Assert.Equal(a.Sum(x => (double)x), VectorMath.Sum(a), 1e-4);
        Assert.Equal(a.Zip(b, (x, y) => (double)x * y).Sum(), VectorMath.Dot(a, b), 1e-4);
        Assert.Equal(a.Zip(b, (x, y) => (double)x * x + y * y).Average(), VectorMath.MeanPower(new(a, b)), 1e-5);
    });

    [Fact]
    public void ElementWiseResultsEqualTheirFormulas() => ForAnyLength((a, b) =>
    {
        double Share(int n) => (n + 1.0) / a.Length;
        AssertEach(a.Length, y => VectorMath.Multiply(a, b, y), n => a[n] * b[n]);
        AssertEach(a.Length, y => VectorMath.Powers(new(a, b), y), n => a[n] * a[n] + b[n] * b[n]);
        AssertEach(a.Length, y => VectorMath.Magnitudes(new(a, b), y), n => double.Hypot(a[n], b[n]));
        AssertEach(a.Length, y => VectorMath.Combine(a, new(1, 0), b, 2, y, 0.5f), n => (1 - Share(n)) * a[n] + 2 * b[n] + 0.5);
        AssertEach(a.Length, y => VectorMath.CrossFade(a, b, new(0, 1), y), n => a[n] + Share(n) * (b[n] - a[n]));
        AssertEach(2 * a.Length, y => Pairs.Join(a, b, y), n => n % 2 == 0 ? a[n / 2] : b[n / 2]);
    });

    [Fact]
    public void AShortOutputIsRefused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => VectorMath.Multiply(new float[20], new float[20], new float[19]));

    private static void ForAnyLength(Action<float[], float[]> check) =>
        Blocks.ForAll(
            Gen.Int[1, 150].SelectMany(length => Gen.Select(Gen.Float[-1, 1].Array[length], Gen.Float[-1, 1].Array[length])),
            drawn => check(drawn.Item1, drawn.Item2), draws: 40);

    private static void AssertEach(int length, Action<float[]> compute, Func<int, double> expected)
    {
        var output = new float[length];
        compute(output);
        for (int n = 0; n < length; n++)
            Assert.Equal(expected(n), output[n], 1e-6);
    }
}
