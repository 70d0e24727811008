using Sdr.Dsp.Rates;

namespace Sdr.Tests.Dsp.Rates;

public class CicTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void EqualsRepeatedAveragingOfNeighboursInPlace(int order)
    {
        var random = new Random(order);
        float[] input = [.. Enumerable.Range(0, 6001).Select(_ => random.NextSingle() - 0.5f)];
        double[] smoothed = [.. input.Select(x => (double)x)];
        for (int pass = 0; pass < order; pass++)
            smoothed = [.. smoothed.Zip(smoothed.Prepend(0), (now, before) => (now + before) / 2)];
        double[] expected = [.. smoothed.Where((_, n) => n % 2 == 1)];

        Blocks.InAnySizes(input.Length, blocks =>
        {
            var cic = new Cic(order);
            var output = new List<float>();
            foreach (Range block in blocks)
            {
                float[] samples = input[block];
                output.AddRange(samples.AsSpan(0, cic.Process(samples, samples)));
            }
            Assert.Equal(expected.Length, output.Count);
            Assert.InRange(expected.Zip(output, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-7);
        }, draws: 12);
    }
}
