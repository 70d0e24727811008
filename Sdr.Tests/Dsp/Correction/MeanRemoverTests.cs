using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Correction;

namespace Sdr.Tests.Dsp.Correction;

public class MeanRemoverTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(777)]
    [InlineData(12_000)]
    public void TheOffsetGoesAndANearbyToneStays(int blockSamples)
    {
        const int RateHz = 240_000;
        static Complex Tone(int n) => Complex.FromPolarCoordinates(0.1, Math.Tau * 2013 * n / RateHz);
        float[] i = new float[RateHz], q = new float[RateHz];
        for (int n = 0; n < RateHz; n++)
            (i[n], q[n]) = ((float)Tone(n).Real + 0.02f, (float)Tone(n).Imaginary - 0.03f);
        var remover = new MeanRemover(RateHz);

        double worst = 0;
        for (int start = 0; start + blockSamples <= RateHz; start += blockSamples)
        {
            IqSpan output = remover.Process(new(i.AsSpan(start, blockSamples), q.AsSpan(start, blockSamples)));
            for (int n = 0; start > RateHz / 2 && n < blockSamples; n++)
                worst = Math.Max(worst, (new Complex(output.I[n], output.Q[n]) - Tone(start + n)).Magnitude);
        }

        Assert.InRange(worst, 0, 2e-4);
    }
}
