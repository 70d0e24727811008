using Sdr.Dsp.Filters;
using Sdr.Dsp.Rates;

namespace Sdr.Tests.Dsp.Rates;

public class HalvingCascadeTests
{
    /// <summary>Each number is a half-band's passband as a share of its rate, or 0 for the CIC.</summary>
    [Theory]
    [InlineData(0.0)]
    [InlineData(0.0001)]
    [InlineData(0.22)]
    [InlineData(0.08, 0.16)]
    [InlineData(0.0, 0.0, 0.01)]
    [InlineData(0.05, 0.1, 0.2)]
    public void EqualsConvolvingAndDroppingEverySecondSampleInPlace(params double[] passShares)
    {
        var random = new Random(1);
        float[] input = [.. Enumerable.Range(0, 13_001).Select(_ => random.NextSingle() - 0.5f)];
        List<float[]> filters = [.. passShares.Select(share => share == 0 ? Cic.Taps : PassbandFit.HalfBand(share, 120, 1))];
        double[] expected = filters.Aggregate(Array.ConvertAll(input, x => (double)x), (x, taps) =>
            [.. Enumerable.Range(0, x.Length / 2)
                .Select(m => taps.Take(2 * m + 2).Select((h, k) => h * x[2 * m + 1 - k]).Sum())]);

        List<float>? whole = null;
        Blocks.InAnySizes(input.Length, blocks =>
        {
            var cascade = new HalvingCascade(filters);
            var output = new List<float>();
            foreach (Range block in blocks)
            {
                float[] samples = input[block];
                output.AddRange(samples.AsSpan(0, cascade.Process(samples, samples)));
            }
            Assert.Equal(whole ??= output, output);
            Assert.Equal(expected.Length, output.Count);
            Assert.InRange(expected.Zip(output, (a, b) => Math.Abs(a - b)).Max(), 0, 3e-7);
        }, draws: 8);
    }

    [Fact]
    public void TheCicsFormulasDescribeItsTaps()
    {
        double pass = Meters.GainOf(Cic.Taps, 30, 1000), alias = Meters.GainOf(Cic.Taps, 470, 1000);

        Assert.Equal(pass, Cic.GainAt(30, 1000), 1e-9);
        Assert.Equal(2 * Meters.Db(pass / alias), Cic.AttenuationDb(30, 1000), 1e-6);
    }
}
