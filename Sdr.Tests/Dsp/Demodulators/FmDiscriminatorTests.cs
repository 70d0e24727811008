using System.Numerics;
using Sdr.Dsp.Demodulators;

namespace Sdr.Tests.Dsp.Demodulators;

public class FmDiscriminatorTests
{
    [Fact]
    public void GivesThePhaseStepInEveryQuadrant()
    {
        var input = new IqArray(Signals.Noise(3000, 0, 1, 1, seed: 1));
        Blocks.InAnySizes(input.Length, blocks =>
        {
            var discriminator = new FmDiscriminator(deviationHz: 1, sampleRateHz: 2 * Math.PI);
            var output = new float[input.Length];
            foreach (Range block in blocks)
                discriminator.Process(input.Span[block], output.AsSpan(block));
            Assert.Equal(0, output[0]);
            for (int n = 1; n < output.Length; n++)
                Assert.Equal((input[n] * Complex.Conjugate(input[n - 1])).Phase, output[n], 5e-7);
        });
    }
}
