using Sdr.Dsp.Levels;

namespace Sdr.Tests.Dsp.Levels;

public class DitherTests
{
    [Theory]
    [InlineData(0.25)]
    [InlineData(100.5)]
    [InlineData(-7)]
    public void TheErrorHasNoMeanAndTheSamePowerAtAnyLevel(double steps)
    {
        short[] pcm = Convert([.. Enumerable.Repeat((float)(steps / 32768), 50_000)]);

        // Rounding adds 1/12 of a step squared, and triangular dither 2/12.
        Assert.Equal(steps, pcm.Average(x => (double)x), 0.01);
        Assert.Equal(0.25, pcm.Average(x => (x - steps) * (x - steps)), 0.01);
    }

    [Fact]
    public void AToneSmallerThanAStepSurvivesWithoutHarmonics()
    {
        float[] audio =
            Array.ConvertAll(Convert(Array.ConvertAll(Signals.Tone(1, 48_000, 1000, 0.7 / 32768), x => (float)x)), x => (float)x);

        Assert.Equal(Meters.Db(0.7 * 0.7 / 2), Meters.LevelDb(audio, 1000), 0.3);
        Assert.InRange(Meters.LevelDb(audio, 3000), -60, -32);
    }

    [Fact]
    public void NothingWrapsAndSilenceStaysSilent() => Assert.Equal(
        [32767, -32768, 32767, -32768, 32767, 0, 0, 0, 32767],
        Convert([1.001f, -1.001f, 1e20f, float.NegativeInfinity, 1, 0, -0f, float.NaN, 2]));

    [Fact]
    public void BlockSizesDoNotMatter()
    {
        float[] audio = Array.ConvertAll(Signals.Tone(0.1, 48_000, 997, 0.3), x => (float)x);
        short[] whole = Convert(audio);
        Blocks.InAnySizes(audio.Length, blocks => Assert.Equal(whole, Convert(audio, blocks)));
    }

    private static short[] Convert(float[] audio, IReadOnlyList<Range>? blocks = null)
    {
        var (dither, pcm) = (new Dither(), new short[audio.Length]);
        foreach (Range block in blocks ?? [Range.All])
            dither.Process(audio.AsSpan(block), pcm.AsSpan(block));
        return pcm;
    }
}
