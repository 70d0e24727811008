using CsCheck;

namespace Sdr.Tests.Receiver.Text;

public class QuantityTests
{
    [Theory]
    [InlineData("100.3M", 100_300_000)]
    [InlineData("100.3MHz", 100_300_000)]
    [InlineData("100,3 MHz", 100_300_000)]
    [InlineData(" 100.3 mhz ", 100_300_000)]
    [InlineData("100300000", 100_300_000)]
    [InlineData("1.003e8", 100_300_000)]
    [InlineData("100,300,000", 100_300_000)]
    [InlineData("100.300.000", 100_300_000)]
    [InlineData("100\u00a0300\u00a0000 Hz", 100_300_000)]
    [InlineData("100.300 000 MHz", 100_300_000)]
    [InlineData("145.500M", 145_500_000)]
    [InlineData("1008k", 1_008_000)]
    [InlineData("14,074.5 kHz", 14_074_500)]
    [InlineData("14.074,5 kHz", 14_074_500)]
    [InlineData("0,125M", 125_000)]
    [InlineData("1.09G", 1_090_000_000)]
    [InlineData("2.4 MS/s", 2_400_000)]
    [InlineData("-30.27k", -30_270)]
    [InlineData("\u221210k", -10_000)]
    [InlineData("+.5k", 500)]
    [InlineData("100.5Hz", 100.5)]
    [InlineData("0", 0)]
    public void FrequenciesAreReadAsPeopleTypeThem(string text, double hertz) =>
        Assert.Equal(hertz, Quantity.ParseFrequency(text));

    [Theory]
    [InlineData("1,008k", "1.008k or 1008k")]
    [InlineData("145,500 MHz", "145.5MHz or 145500MHz")]
    [InlineData("48,000", "48 or 48000")]
    [InlineData("100.3", "100.3M for megahertz")]
    [InlineData("100,3", "100.3M for megahertz")]
    [InlineData("", "not a frequency")]
    [InlineData("M", "not a frequency")]
    [InlineData("NaN", "not a frequency")]
    [InlineData("1e999", "not a frequency")]
    [InlineData("100.3.1M", "not a frequency")]
    [InlineData("100 3M", "not a frequency")]
    [InlineData("100.3MM", "not a frequency")]
    public void ADoubtfulFrequencyIsRefusedWithSpellingsThatWork(string text, string advice) =>
        Assert.Contains(advice, Assert.Throws<UsageException>(() => Quantity.ParseFrequency(text)).Message);

    [Theory]
    [InlineData("90", 90)]
    [InlineData("1,5", 1.5)]
    [InlineData("1:30", 90)]
    [InlineData("1:02:03.5", 3723.5)]
    [InlineData("5m", 300)]
    [InlineData("2 min", 120)]
    [InlineData("1h30m", 5400)]
    [InlineData("1m 5s", 65)]
    [InlineData("500ms", 0.5)]
    public void TimesAreReadAsPeopleTypeThem(string text, double seconds) => Assert.Equal(seconds, Quantity.ParseTime(text));

    [Theory]
    [InlineData("-1")]
    [InlineData("1:75")]
    [InlineData("1:")]
    [InlineData("1:2:3:4")]
    [InlineData("1h30")]
    [InlineData("1,500")]
    [InlineData("5 parsecs")]
    [InlineData("1e30")]
    public void ADoubtfulTimeIsRefused(string text) => Assert.Throws<UsageException>(() => Quantity.ParseTime(text));

    [Theory]
    [InlineData(100_300_000, "100.300 000 MHz", "100.3 MHz")]
    [InlineData(1_090_000_001, "1090.000 001 MHz", "1090.000001 MHz")]
    [InlineData(77_500, "77.500 kHz", "77.5 kHz")]
    [InlineData(-250, "-0.250 kHz", "-250 Hz")]
    public void FrequenciesAreWritten(double hertz, string dial, string brief) =>
        Assert.Equal((dial, brief), (Quantity.FormatFrequency(hertz), Quantity.FormatHertz(hertz)));

    [Fact]
    public void WhatIsWrittenCanBeTyped() => Gen.Long[-7_000_000_000, 7_000_000_000].Sample(hertz =>
    {
        Assert.Equal(hertz, Quantity.ParseFrequency(Quantity.FormatFrequency(hertz)));
        Assert.Equal(hertz, Quantity.ParseFrequency(Quantity.FormatArgument(hertz)));
    });

    [Fact]
    public void AnyTextGivesANumberOrAUsageError() => Gen.String[Gen.Char["0123456789.,-+eE kMhms:'"], 0, 9].Sample(text =>
    {
        foreach (Func<string, double> parse in new Func<string, double>[] { Quantity.ParseFrequency, Quantity.ParseTime })
            Assert.True(Record.Exception(() => Assert.True(double.IsFinite(parse(text)))) is null or UsageException, text);
    }, iter: 1000);

    [Fact]
    public void ProgressGivesTheTimeLeft() =>
        Assert.Equal("Working  25 %, 1:30 left", Progress.Describe("Working", 50, 200, elapsedSeconds: 30));
}
