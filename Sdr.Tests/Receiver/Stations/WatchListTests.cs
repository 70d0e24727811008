using Sdr.Receiver.Bands;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Stations;

namespace Sdr.Tests.Receiver.Stations;

public class WatchListTests
{
    [Theory]
    [InlineData("118M:118.05M:25k", "118000000 am, 118025000 am, 118050000 am")]
    [InlineData("118.005M:118.03M:8.33k", "118000000 am, 118008333 am, 118016667 am, 118025000 am")]
    [InlineData("156.8M:156.83M", "156800000 nfm, 156825000 nfm")]
    [InlineData("156.8M, 118.035MHz,100300000,156.8M", "156800000 nfm, 118033333 am, 100300000 wfm")]
    [InlineData("145.5M,446.00625M:446.02M:12.5k", "145500000 nfm, 446006250 nfm, 446018750 nfm")]
    public void AListKeepsItsOrderAndTakesItsBandsModes(string list, string channels) => Assert.Equal(
        channels, string.Join(", ", Read(list).Select(channel => $"{channel.Preset.FrequencyHz} {channel.Preset.Mode}")));

    [Theory]
    [InlineData("145,5M", "needs a unit")]
    [InlineData("118M:120M:25", "needs a unit")]
    [InlineData("120M:118M:25k", "must run upwards")]
    [InlineData("118M:120M:0", "must run upwards")]
    [InlineData("0:1000G:1k", "at most 4000 channels")]
    [InlineData("118M-120M", "118M:120M:25k")]
    [InlineData("2m.csv", "there is no file")]
    [InlineData("145.5M,", "there is no file")]
    public void AListThatWillNotDoSaysWhy(string list, string why) =>
        Assert.Contains(why, Assert.Throws<UsageException>(() => Read(list)).Message);

    [Fact]
    public void AnOverlongListIsRefusedBeforeItsEndIsRead() =>
        AListThatWillNotDoSaysWhy(string.Join(',', Enumerable.Repeat("1M:4M:1k", 10)) + ",unread", "at most 4000 channels");

    [Fact]
    public void TheWholeAirbandFits() => Assert.Equal(19 * 120, Read("118M:136.995M:8.33k").Count);

    [Fact]
    public void AFileLendsItsNamesTonesAndLockOutsToARange()
    {
        using var folder = new TempFolder();
        File.WriteAllText(
            folder.PathOf("list.csv"),
            "Name,Frequency,Tone,cToneFreq,Mode,Skip\nClub,145.525,TSQL,88.5,FM,\nBirdie,145.5,,,FM,S\n");

        List<Bookmark> channels = Read("145.5M:145.55M:25k", folder.PathOf("list.csv"));

        Assert.Equal(
            [("Club", 145.525e6, 88.5), ("", 145.55e6, (double?)null)],
            channels.Select(channel => (channel.Name, channel.Preset.FrequencyHz, channel.Preset.CtcssHz)));
    }

    private static List<Bookmark> Read(params string[] lists) =>
        WatchList.Read(lists, Region.Europe.BandPlan, mode: null, notice => Assert.Fail(notice.Text));
}
