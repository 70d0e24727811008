using Sdr.Hardware;

namespace Sdr.Tests.Hardware;

public class StampTests
{
    [Theory]
    [InlineData(1, 1000, 145e6, "None")]
    [InlineData(1, 1001, 145e6, "ShortGap")]
    [InlineData(1, 1199, 145e6, "ShortGap")]
    [InlineData(1, 1200, 145e6, "Break")]
    [InlineData(1, 999, 145e6, "Break")]
    [InlineData(1, 1000, 146e6, "Break")]
    [InlineData(2, 1000, 145e6, "Break")]
    public void OnlyTheSameRunAndBandCanGoOn(int run, long index, double centerHz, string seam)
    {
        var end = new Stamp(1, 1000, new(145e6, 1000));

        Assert.Equal(seam, $"{new Stamp(run, index, new(centerHz, 1000)).SeamAfter(end)}");
    }

    [Fact]
    public void SettingTheClockChangesTheDateAndNotTheSeam()
    {
        var noon = new DateTimeOffset(2026, 1, 1, 12, 0, 0, TimeSpan.Zero);
        var end = new Stamp(1, 5000, new(145e6, 1000), new(2000, noon));
        Stamp set = end with { Dating = new(2000, noon.AddHours(1)) };

        Assert.Equal((noon.AddSeconds(3), noon.AddSeconds(3603)), (end.Time, set.Time));
        Assert.Equal(Seam.None, set.SeamAfter(end));
        Assert.Null(end.After(1L << 60).Time);
    }
}
