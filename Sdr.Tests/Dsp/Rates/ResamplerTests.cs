using Sdr.Dsp.Rates;

namespace Sdr.Tests.Dsp.Rates;

public class ResamplerTests
{
    [Theory]
    [InlineData(50_000, 48_000, 15_000, 1.0)]
    [InlineData(12_001, 48_000, 5_000, 1.0)]
    [InlineData(48_000, 8_000, 3_400, 1.0)]
    [InlineData(48_000, 48_000, 20_000, 1.0002)]
    public void ATonePassesAsIfSampledAtTheNewRate(double inputHz, double outputHz, double toneHz, double steering)
    {
        float[] input = [.. Signals.Tone(0.2, inputHz, toneHz).Select(x => (float)x)];
        Blocks.InAnySizes(input.Length, blocks =>
        {
            var resampler = new Resampler(inputHz, outputHz, toneHz);
            resampler.Steer(steering);
            var output = new List<float>();
            foreach (Range block in blocks)
            {
                var part = new float[resampler.MaxOutput(input.AsSpan(block).Length)];
                output.AddRange(part[..resampler.Process(input.AsSpan(block), part)]);
            }
            Assert.Equal(input.Length * outputHz * steering / inputHz, output.Count, 1.01);
            for (int m = output.Count / 4; m < output.Count; m++)
                Assert.Equal(Math.Sin(2 * Math.PI * toneHz * (m / outputHz / steering - resampler.DelaySamples / inputHz)),
                    output[m], 5e-6);
        }, draws: 2);
    }

    [Theory]
    [InlineData(3_000, 5_100)]
    [InlineData(15_000, 4_100)]
    public void WhatWouldAliasIntoThePassbandIsStopped(double passHz, double toneHz)
    {
        float[] samples = [.. Signals.Tone(0.2, 48_000, toneHz).Select(x => (float)x)];
        int count = new Resampler(48_000, 8_000, passHz).Process(samples, samples);
        Assert.InRange(Meters.RmsDb(samples.AsSpan((count / 2)..count)), -300, -115);
    }
}
