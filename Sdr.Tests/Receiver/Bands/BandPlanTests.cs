using Sdr.Receiver.Bands;

namespace Sdr.Tests.Receiver.Bands;

public class BandPlanTests
{
    [Theory]
    [InlineData("DE", 100.3e6, "FM broadcast", "wfm")]
    [InlineData("JP", 80e6, "FM broadcast", "wfm")]
    [InlineData("DE", 80e6, null, "nfm")]
    [InlineData("DE", 198e3, "Long wave", "am")]
    [InlineData("DE", 7020e3, "40 m amateur", "cw")]
    [InlineData("US", 7250e3, "40 m amateur", "lsb")]
    [InlineData("DE", 7250e3, "41 m broadcast", "am")]
    [InlineData("DE", 14.2e6, "20 m amateur", "usb")]
    [InlineData("DE", 121.5e6, "Airband", "am")]
    [InlineData("DE", 145.5e6, "2 m amateur", "nfm")]
    [InlineData("US", 162.55e6, "Weather radio", "nfm")]
    public void NamesTheBandAndItsMode(string country, double frequencyHz, string? name, string mode) =>
        Assert.Equal((name, mode), (Plan(country).BandAt(frequencyHz)?.Name, Plan(country).ModeAt(frequencyHz).Name));

    [Theory]
    [InlineData("DE", 100.38e6, 0, 100.4e6)]
    [InlineData("US", 100.38e6, 0, 100.3e6)]
    [InlineData("US", 100.3e6, -1, 100.1e6)]
    [InlineData("DE", 100.38e6, 1, 100.4e6)]
    [InlineData("DE", 100.38e6, -1, 100.3e6)]
    [InlineData("DE", 1008e3, 2, 1026e3)]
    [InlineData("US", 1008e3, 0, 1010e3)]
    [InlineData("DE", 118_008_333, 1, 118_016_667)]
    [InlineData("DE", 118_016_667, 1, 118_025_000)]
    [InlineData("US", 118e6, 1, 118.025e6)]
    [InlineData("DE", 446.02e6, 0, 446.01875e6)]
    public void StepsAlongTheChannelGrid(string country, double fromHz, int count, double toHz) =>
        Assert.Equal(toHz, Plan(country).Step(fromHz, count));

    [Theory]
    [InlineData(100.3e6, 1e6, 101.3e6)]
    [InlineData(100.3e6, 10e3, 100.31e6)]
    [InlineData(1008e3, 1e3, 1009e3)]
    [InlineData(1008e3, 5e3, 1010e3)]
    public void AChosenStepMovesByThatMuch(double fromHz, double stepHz, double toHz) =>
        Assert.Equal(toHz, Plan("US").Step(fromHz, 1, stepHz));

    [Theory]
    [InlineData(118.025e6, 118_025_000, "118.030")]
    [InlineData(118.030e6, 118_025_000, "118.030")]
    [InlineData(118.035e6, 118_033_333, "118.035")]
    [InlineData(118.040e6, 118_041_667, "118.040")]
    [InlineData(118.045e6, 118_045_000, null)]
    [InlineData(145.535e6, 145_535_000, null)]
    public void AnAirbandChannelsNameIsNotItsFrequency(double typedHz, double carrierHz, string? name) =>
        Assert.Equal((carrierHz, name), (Airband.CarrierOf(typedHz), Airband.NameOf(carrierHz)));

    private static BandPlan Plan(string country) => Region.Find(country)!.BandPlan;

    [Theory]
    [InlineData(118_000_000, true)]
    [InlineData(127_099_600, true)]
    [InlineData(243_000_000, true)]
    [InlineData(127_108_333, false)]
    [InlineData(117_950_000, false)]
    [InlineData(137_100_000, false)]
    [InlineData(9_400_000, false)]
    public void OnlyA25KilohertzAirbandChannelMayHaveOffsetCarriers(double frequencyHz, bool expected) =>
        Assert.Equal(expected, Airband.AllowsOffsetCarriers(frequencyHz));
}
