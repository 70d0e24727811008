using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Kernels;

namespace Sdr.Tests.Dsp.Kernels;

public class FftTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(8)]
    [InlineData(16)]
    public void EveryLengthMatchesADoublePrecisionDftInBothDirections(int mostLanes)
    {
        var random = new Random(mostLanes);
        for (int length = 1; length <= 1 << 18; length *= 2)
        {
            float[] i = Noise(random, length), q = Noise(random, length);
            Complex[] roots = [.. Enumerable.Range(0, length)
                .Select(n => Complex.FromPolarCoordinates(1, -Math.Tau * n / length))];
            var fft = new Fft(length, mostLanes);
            IqSpan bins = new(new float[length], new float[length]);

            fft.Forward(new(i, q), bins);

            for (int trial = 0; trial < Math.Min(length, Math.Max(8, (1 << 20) / length)); trial++)
            {
                int bin = length <= 1024 ? trial : random.Next(length);
                Complex expected = 0;
                for (int n = 0; n < length; n++)
                    expected += new Complex(i[n], q[n]) * roots[(long)n * bin % length];
                Assert.InRange((new Complex(bins.I[bin], bins.Q[bin]) - expected).Magnitude, 0, 5e-7 * Math.Sqrt(length));
            }

            fft.Inverse(bins);

            double worst = 0;
            for (int n = 0; n < length; n++)
                worst = Math.Max(worst, Math.Abs(bins.I[n] / length - i[n]) + Math.Abs(bins.Q[n] / length - q[n]));
            Assert.InRange(worst, 0, 1e-6);
        }
    }

    [Fact]
    public void AWrongLengthIsRefused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new Fft(48));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Fft(64).Forward(new(new float[32], new float[32])));
    }

    private static float[] Noise(Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => random.NextSingle() - 0.5f)];
}
