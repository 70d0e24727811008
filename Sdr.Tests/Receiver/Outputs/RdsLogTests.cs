using Sdr.Dsp.Rds;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Outputs;

namespace Sdr.Tests.Receiver.Outputs;

public class RdsLogTests
{
    [Fact]
    public void ATuningGroupCarriesTheNameAsText() => Assert.Equal(
        """{"pi":"0x6204","group":"0A","prog_type":"Varied","tp":false,"ta":true,"ps":"É\"\\ X3M ","""
        + "\"alt_frequencies\":[98200000],\"raw_data\":\"6204 0130 ---- 594C\"}",
        Line(new(0x6204, 0x0130, null, 0x594C),
            new(0x6204) { Name = "É\"\\ X3M ", RadioText = "Elsewhere", AlternativeFrequenciesHz = [98.2e6] }));

    [Fact]
    public void AClockGroupCarriesLocalTimeAndItsOffset() => Assert.Equal(
        """{"pi":"0xD314","group":"4A","prog_type":"Serious classical","tp":false,"clock_time":"2017-04-04T23:43:00+02:00","""
        + "\"raw_data\":\"D314 41C1 C3EF 5AC4\"}",
        Line(new(0xD314, 0x41C1, 0xC3EF, 0x5AC4), new(0xD314) { ClockTime = new(2017, 4, 4, 21, 43, 0, TimeSpan.Zero) }));

    [Fact]
    public void RbdsHasCallSignsAndItsOwnProgrammeTypes() => Assert.Equal(
        """{"pi":"0x4569","callsign":"KUFX","group":"2B","prog_type":"Classic rock","tp":true,"radiotext":"Hi","""
        + "\"raw_data\":\"---- 2CC0 4569 4869\"}",
        Line(new(null, 0x2CC0, 0x4569, 0x4869), new(0x4569) { RadioText = "Hi" }, isRbds: true));

    [Fact]
    public void LostBlocksGiveNoFields() =>
        Assert.Equal(
            """{"raw_data":"---- ---- ---- 2020"}""", Line(new(null, null, null, 0x2020), new(0x6204) { Name = "YLE X3M " }));

    /// <summary>The 14A and 14B groups are off-air, from YLE and Deutschlandfunk Kultur, by way of redsea's tests.</summary>
    [Theory]
    [InlineData("0000 E57D 2020,0001 7D87 2020,0002 917D 2020,0003 E391 2020,0000 919B 2020", """
        "alt_frequencies":[101000000],"alt_frequencies_b":
        """ + """
        {"tuned_frequency":100000,"same_programme":[101000],"regional_variants":[102000]}
        """)]
    [InlineData("0000 E387 2020,0001 7DCD 2020,0002 FA10 2020", """
        "alt_frequencies":[531000,100000000,101000000],"alt_frequencies_a":[101000,100000,531]
        """)]
    [InlineData("3016 0000 4BD7,2000 4162 2D43,2001 640D 2020,B008 8002 0861", """
        "radiotext_plus":{"item_running":true,"item_toggle":0,"tags":
        """ + """
        [{"content-type":"item.artist","data":"Ab"},{"content-type":"item.title","data":"Cd"}]}
        """)]
    [InlineData("A000 466F 6F74,A001 6261 6C6C", "\"pty_name\":\"Football\"")]
    [InlineData("FC10 6202 FC10,FC11 6202 FC11", "\"ta\":true")]
    [InlineData("E150 594C 6203,E151 4553 6203,E152 554F 6203,E153 4D49 6203", """
        "other_network":{"pi":"0x6203","tp":true,"ps":"YLESUOMI"}
        """)]
    [InlineData("E154 E287 6203,E154 7DCD 6203", "\"alt_frequencies\":[101000,100000]}")]
    [InlineData("E155 2C41 6203", "\"kilohertz\":94000}")]
    [InlineData("E15D 4800 6203", "\"prog_type\":\"Varied\",\"ta\":false}")]
    [InlineData("EA90 6202 D313", "\"other_network\":{\"pi\":\"0xD313\",\"tp\":true,\"ta\":false}")]
    public void TheLastOfTheseGroupsCarriesRedseasKeys(string groups, string keys)
    {
        var assembler = new StationAssembler();
        RdsGroup group = default;
        foreach (ushort[] blocks in groups.Split(',')
            .Select(text => Array.ConvertAll(text.Split(' '), hex => Convert.ToUInt16(hex, 16))))
            assembler.Add(group = new(0x6202, blocks[0], blocks[1], blocks[2]) { IsSure = true });

        Assert.Contains(keys + ",\"raw_data\"", Line(group, assembler.Station), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void ANumberThatIsNotFiniteIsNull(double value)
    {
        using var output = new MemoryStream();
        using var lines = new Sdr.Receiver.Text.JsonLines(output);
        Sdr.Receiver.Text.JsonNumbers.WriteNumberOrNull(lines.Begin(), "snr_db", value);
        lines.End();
        Assert.Equal("{\"snr_db\":null}\n"u8, output.ToArray());
    }

    private static string Line(RdsGroup group, RdsStation? station, bool isRbds = false)
    {
        using var folder = new TempFolder();
        using (var log = new RdsLog(OutputFile.Create(folder.PathOf("rds.json"), force: false), isRbds))
            log.Write(group, station, frequencyHz: 100e6);
        string text = File.ReadAllText(folder.PathOf("rds.json"));
        Assert.EndsWith("}\n", text, StringComparison.Ordinal);
        return text[..^1];
    }
}
