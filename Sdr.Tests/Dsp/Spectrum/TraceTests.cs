using CsCheck;
using Sdr.Dsp.Spectrum;

namespace Sdr.Tests.Dsp.Spectrum;

public class TraceTests
{
    [Fact]
    public void ACarrierOneBinWideKeepsItsHeightInItsColumn() =>
        Blocks.ForAll(Gen.Select(Gen.Int[0, 2047], Gen.Int[1, 300]), draw =>
    {
        (int bin, int columns) = draw;
        var trace = new Trace();
        trace.Place(firstHz: 0.5, binHz: 1, 2048).Fill(1e-9f);
        trace.Power[bin] = 1e-3f;
        float[] levelsDbfs = new float[columns];

        trace.Reduce(0, 2048.0 / columns, levelsDbfs);

        int column = (int)((bin + 0.5) * columns / 2048);
        Assert.All(levelsDbfs, (level, k) => Assert.Equal(k == column ? -30 : -90, level, 0.001));
    }, draws: 50);

    [Fact]
    public void NarrowColumnsTakeTheNearestBinAndThoseOutsideAreEmpty()
    {
        float[] levelsDbfs = new float[8];

        Of(100, 1, 0.1f).Reduce(90, 5, levelsDbfs);

        Assert.Equal([float.NaN, 0, 0, -10, -10, float.NaN, float.NaN, float.NaN],
            levelsDbfs.Select(level => MathF.Round(level)));
    }

    [Fact]
    public void AveragingAndPeakHoldWorkOnPowerAndStartAgainOnANewGrid()
    {
        (Trace average, Trace peaks) = (Of(100, 1, 0), Of(100, 1, 0));

        average.Blend(Of(100, 0, 1), 0.25f);
        peaks.HoldPeaks(Of(100, 0, 0.5f));
        Assert.Equal([0.75f, 0.25f], average.Power.ToArray());
        Assert.Equal([1, 0.5f], peaks.Power.ToArray());

        average.Blend(Of(200, 0, 1), 0.25f);
        peaks.HoldPeaks(Of(200, 0, 0.5f));
        Assert.Equal([0f, 1], average.Power.ToArray());
        Assert.Equal([0, 0.5f], peaks.Power.ToArray());
    }

    [Fact]
    public void ThereIsNoPeakOutsideTheTrace()
    {
        Assert.Null(new Trace().FindPeak(0, 1e9));
        Assert.Null(Of(100, 1, 2, 1).FindPeak(1e12, 2e12));
        Assert.Null(Of(100, 1, 2, 1).FindPeak(-2e12, -1e12));
    }

    private static Trace Of(double firstHz, params float[] power)
    {
        var trace = new Trace();
        power.CopyTo(trace.Place(firstHz, binHz: 10, power.Length));
        return trace;
    }
}
