using Sdr.Dsp.Spectrum;

namespace Sdr.Tests.Dsp.Spectrum;

public class AutoRangeTests
{
    [Fact]
    public void TheNoiseSitsJustAboveTheFloorAndTheStrongestSignalJustUnderTheTop()
    {
        var range = new AutoRange();

        range.Follow([float.NaN, .. Band(noiseDbfs: -74, signalDbfs: -28)], 0.1);

        Assert.Equal(new LevelRange(-80, -25), range.Range);
    }

    [Fact]
    public void ItHoldsStillWhileTheLevelsWobbleOrASignalPauses()
    {
        var range = new AutoRange();
        range.Follow(Band(-74, -13), 0.1);

        for (int k = 0; k < 200; k++)
        {
            range.Follow(Band(-74 + 3 * MathF.Sin(k), k % 50 < 20 ? -13 : -70), 0.1);
            Assert.Equal(new LevelRange(-80, -10), range.Range);
        }
    }

    [Fact]
    public void TheTopFallsOnceASignalHasGoneButNoiseAloneIsNotStretched()
    {
        var range = new AutoRange();
        range.Follow(Band(-74, -13), 0.1);

        range.Follow(Band(-74, -74), 5);

        Assert.Equal(new LevelRange(-80, -40), range.Range);
    }

    private static float[] Band(float noiseDbfs, float signalDbfs) =>
        [.. Enumerable.Repeat(signalDbfs, 60), .. Enumerable.Repeat(noiseDbfs, 20)];
}
