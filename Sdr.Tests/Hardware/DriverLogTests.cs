using Sdr.Hardware.Streams;

namespace Sdr.Tests.Hardware;

[Collection(nameof(StandInRadio))]
public class DriverLogTests
{
    [Fact]
    public void TheLogIsBoundedPlainAndWithoutRepeats()
    {
        StandInRadio.PlugInHere("rtlsdr");
        string run = Guid.NewGuid().ToString();

        for (int k = 0; k < 1000; k++)
            DriverLog.Add($"{run} {k} {new string('x', 1000)}");
        long mark = DriverLog.Mark();
        DriverLog.Add($"\u001b[31m{run}");
        DriverLog.Add($"\u001b[31m{run}");

        Assert.Equal(DriverLog.MaxLines, DriverLog.Lines.Count);
        Assert.All(DriverLog.Lines, line => Assert.InRange(line.Length, 1, DriverLog.MaxLineLength));
        Assert.Contains($"[31m{run}", DriverLog.Since(mark).Split('\n'));
        Assert.Single(File.ReadLines(DriverLog.FilePath), line => line.EndsWith($" [31m{run}", StringComparison.Ordinal));
        Assert.InRange(new FileInfo(DriverLog.FilePath).Length, 1, DriverLog.MaxFileBytes + 2 * DriverLog.MaxLineLength);
    }
}
