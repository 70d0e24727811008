using System.Numerics;
using Sdr.Dsp.Spectrum;

namespace Sdr.Tests.Dsp.Spectrum;

public class SpectrumAnalyzerTests
{
    /// <summary>With the rate equal to the size, a bin is 1 Hz.</summary>
    private const int Size = 256;

    [Theory]
    [InlineData(0, 1, 0)]
    [InlineData(37, 0.1, -20)]
    [InlineData(-100, 0.001, -60)]
    public void AToneReadsItsLevelInItsBin(int bin, double amplitude, double levelDbfs) =>
        Assert.Equal(levelDbfs, Analyse(Signals.Carrier(6, Size, bin, amplitude))[Size / 2 + bin], 0.001);

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.5)]
    public void AToneBetweenBinsLosesLittleAndHidesNothingTwoBinsAway(double offsetBins)
    {
        float[] levelsDbfs = Analyse(Signals.Carrier(6, Size, 20 + offsetBins));

        Assert.InRange(levelsDbfs[Size / 2 + 20], -1, 0.01);
        Assert.All(levelsDbfs.Where((_, k) => Math.Abs(k - Size / 2 - 20 - offsetBins) >= 2), level => Assert.True(level < -100));
    }

    [Fact]
    public void TheBinsOfNoiseAddUpToItsPower()
    {
        float[] levelsDbfs = Analyse(Signals.Noise(400 * Size, cnrDb: 30, bandwidthHz: Size, rateHz: Size, seed: 1));

        double power = levelsDbfs.Sum(level => Math.Pow(10, level / 10)) / SpectrumAnalyzer.NoiseBandwidthBins;
        Assert.Equal(-30, 10 * Math.Log10(power), 0.1);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(Size)]
    [InlineData(1500)]
    public void ItIsTheWindowedTransformOfEachHopInAnyBlockSizes(int hop)
    {
        const int Bin = 9;
        Complex[] noise = Signals.Noise(4500, 0, Size, Size, seed: 2);
        float[] window = PresumWindow.Create(Size);
        int frames = (noise.Length - window.Length) / hop + 1;
        double expected = Enumerable.Range(0, frames).Average(frame => Math.Pow(window
            .Select((weight, n) =>
                weight * noise[frame * hop + n] * Complex.FromPolarCoordinates(1, -2 * Math.PI * Bin * n / Size))
            .Aggregate(Complex.Add).Magnitude, 2));

        Blocks.InAnySizes(noise.Length, blocks =>
        {
            (IqArray input, float[] power) = (new(noise), new float[Size]);
            var analyzer = new SpectrumAnalyzer(Size) { HopSamples = hop };
            foreach (Range block in blocks)
                analyzer.Process(input.Span[block]);
            Assert.Equal(frames, analyzer.FrameCount);
            analyzer.ReadPower(power);
            Assert.Equal(1, power[Size / 2 + Bin] / expected, 1e-4);
        });
    }

    [Fact]
    public void NoTransformSpansAGap()
    {
        var analyzer = new SpectrumAnalyzer(Size);
        var almostAWindow = new IqArray(analyzer.WindowLength - 1);

        analyzer.Process(almostAWindow.Span);
        analyzer.MarkGap();
        analyzer.Process(almostAWindow.Span);

        Assert.Equal(0, analyzer.FrameCount);
    }

    [Fact]
    public void SilenceReadsTheFloor() =>
        Assert.All(Analyse(new Complex[4 * Size]), level => Assert.Equal(Trace.FloorDbfs, level, 0.01));

    private static float[] Analyse(Complex[] samples)
    {
        var analyzer = new SpectrumAnalyzer(Size);
        float[] levelsDbfs = new float[Size];
        analyzer.Process(new IqArray(samples).Span);
        var trace = new Trace();
        analyzer.ReadPower(trace.Place(firstHz: 0.5, binHz: 1, Size));
        trace.Reduce(0, 1, levelsDbfs);
        return levelsDbfs;
    }
}
