using Sdr.Dsp.Rds;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Outputs;

namespace Sdr.Tests.Receiver.Outputs;

public class RdsLogTests
{
    [Fact]
    public void ATuningGroupCarriesTheNameAsText() => Assert.Equal(
        """{"pi":"0x6204","group":"0A","prog_type":"Varied","tp":false,"ta":true,"ps":"É\"\\ X3M ","alt_frequencies":[98200000],"raw_data":"6204 0130 ---- 594C"}""",
        Line(new(0x6204, 0x0130, null, 0x594C),
            new(0x6204) { Name = "É\"\\ X3M ", RadioText = "Elsewhere", AlternativeFrequenciesHz = [98.2e6] }));

    [Fact]
    public void AClockGroupCarriesLocalTimeAndItsOffset() => Assert.Equal(
        """{"pi":"0xD314","group":"4A","prog_type":"Serious classical","tp":false,"clock_time":"2017-04-04T23:43:00+02:00","raw_data":"D314 41C1 C3EF 5AC4"}""",
        Line(new(0xD314, 0x41C1, 0xC3EF, 0x5AC4), new(0xD314) { ClockTime = new(2017, 4, 4, 21, 43, 0, TimeSpan.Zero) }));

    [Fact]
    public void RbdsHasCallSignsAndItsOwnProgrammeTypes() => Assert.Equal(
        """{"pi":"0x4569","callsign":"KUFX","group":"2B","prog_type":"Classic rock","tp":true,"radiotext":"Hi","raw_data":"---- 2CC0 4569 4869"}""",
        Line(new(null, 0x2CC0, 0x4569, 0x4869), new(0x4569) { RadioText = "Hi" }, isRbds: true));

    [Fact]
    public void LostBlocksGiveNoFields() =>
        Assert.Equal(
            """{"raw_data":"---- ---- ---- 2020"}""", Line(new(null, null, null, 0x2020), new(0x6204) { Name = "YLE X3M " }));

    private static string Line(RdsGroup group, RdsStation station, bool isRbds = false)
    {
        using var folder = new TempFolder();
        using (var log = new RdsLog(OutputFile.Create(folder.PathOf("rds.json"), force: false), isRbds))
            log.Write(group, station);
        string text = File.ReadAllText(folder.PathOf("rds.json"));
        Assert.EndsWith("}\n", text, StringComparison.Ordinal);
        return text[..^1];
    }
}
