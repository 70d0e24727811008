using Sdr.Dsp;

namespace Sdr.Tests.Dsp;

public class TunerSettingsTests
{
    [Theory]
    [InlineData(0, 1000.0, 50)]
    [InlineData(0, double.NaN, 50)]
    [InlineData(double.NaN, null, 50)]
    [InlineData(0, null, -1)]
    public void SettingsThatCannotWorkAreRefusedAndChangeNothing(double offsetHz, double? bandwidthHz, double microseconds)
    {
        var bad = new TunerSettings(Mode.Wfm, offsetHz) { BandwidthHz = bandwidthHz, DeemphasisMicroseconds = microseconds };
        var tuner = new Tuner(480_000, new(Mode.Am));

        Assert.Throws<ArgumentException>(() => new Tuner(480_000, bad));
        Assert.Throws<ArgumentException>(() => tuner.Apply(bad));
        Assert.Equal(Mode.Am, tuner.Settings.Mode);
    }
}
