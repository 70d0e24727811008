using Sdr.Receiver.Bands;

namespace Sdr.Tests.Receiver.Bands;

public class RegionTests
{
    [Theory]
    [InlineData("de", "europe", 50, false)]
    [InlineData("UK", "europe", 50, false)]
    [InlineData("US", "north-america", 75, true)]
    [InlineData("North America", "north-america", 75, true)]
    [InlineData("BR", "south-america", 75, false)]
    [InlineData("KR", "korea", 75, false)]
    [InlineData("JP", "japan", 50, false)]
    [InlineData("au", "oceania", 50, false)]
    public void IsFoundByNameOrCountry(string text, string name, double microseconds, bool usesRbds)
    {
        Region? region = Region.Find(text);
        Assert.Equal((name, microseconds, usesRbds), (region?.Name, region?.DeemphasisMicroseconds, region?.UsesRbds));
    }

    [Theory]
    [InlineData("")]
    [InlineData("ZZ")]
    [InlineData("U")]
    [InlineData("mars")]
    public void AnUnknownNameIsNoRegion(string text) => Assert.Null(Region.Find(text));

    [Theory]
    [InlineData("Europe/Berlin", "europe")]
    [InlineData(":America/Chicago", "north-america")]
    [InlineData("../usr/share/zoneinfo/Australia/Perth", "oceania")]
    [InlineData("Etc/UTC", null)]
    [InlineData("CET-1CEST,M3.5.0,M10.5.0/3", null)]
    public void TheTimeZoneTellsTheRegion(string zone, string? name) => Assert.Equal(name, SystemRegion.FromTimeZone(zone)?.Name);

    [Fact]
    public void TheZoneTableTellsNeighboursApart()
    {
        Assert.SkipUnless(File.Exists("/usr/share/zoneinfo/zone.tab"), "Needs zone.tab, from Debian's tzdata.");
        Assert.Equal(Region.Korea, SystemRegion.FromTimeZone("Asia/Seoul"));
        Assert.Equal(Region.SouthAmerica, SystemRegion.FromTimeZone("America/Sao_Paulo"));
    }

    [Theory]
    [InlineData("LANG=en_US.UTF-8", "north-america")]
    [InlineData("LANG=en_US.UTF-8 LC_MEASUREMENT=de_AT.UTF-8@euro", "europe")]
    [InlineData("LANG=de_DE LC_ALL=ja_JP.eucJP", "japan")]
    [InlineData("LANG=en_US LC_ALL=C.UTF-8", null)]
    public void TheLocaleTellsTheRegion(string variables, string? name)
    {
        Dictionary<string,
            string> values = variables.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        Assert.Equal(name, SystemRegion.FromLocale(values.GetValueOrDefault)?.Name);
    }
}
