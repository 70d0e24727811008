namespace Sdr.Tests.EndToEnd;

/// <summary>The real screen, in a real terminal.</summary>
public sealed class TerminalTests : IDisposable
{
    /// <summary>
    /// Runs the radio with its process number in a file, then says how it ended and whether the terminal is as it was.
    /// </summary>
    private const string Listen = """
        before=$(stty -g); sh -c 'echo $$ > pid; exec "$SDR" demo --region europe -s 2M --rewind 10'
        echo "exit $?, $([ "$before" = "$(stty -g)" ] && echo restored)"
        """;

    private readonly SdrCommand _sdr = new();

    public void Dispose() => _sdr.Dispose();

    [Fact]
    public void ANewcomerFindsAStationRecordsItRewindsAndLeaves()
    {
        string bookmarks = Path.Combine(Directory.CreateDirectory(_sdr.Environment["SDR_CONFIG_DIR"]).FullName, "bookmarks.json");
        File.WriteAllText(bookmarks, """{"version": 1, "bookmarks": [{"name": "\u001b[2J中文", "frequency": 100600000}]}""");
        using var pane = new TmuxPane(_sdr, Listen);
        pane.WaitFor("100.300 000 MHz");
        pane.WaitFor("\uFFFD[2J中文");
        pane.Press("Right", "100.400 000 MHz");

        pane.Press("s", "ISLAND");
        pane.Press("isl Enter", "100.900 000 MHz");
        pane.Press("r", "REC I/Q");
        pane.Press("a", "REC audio");
        pane.Press("z z", "×4");
        pane.Press("b Mine Enter", "Bookmarked Mine");
        pane.Press("r a Space", "PAUSED");
        pane.Press("Space ,", "behind live");
        pane.Press("l", "LIVE");

        pane.Run("resize-window", "-x", "1", "-y", "1");
        pane.WaitFor("\n");
        pane.Run("resize-window", "-x", "160", "-y", "50");
        pane.WaitFor("STATIONS");

        pane.Press("f Escape q", "exit 0, restored");
        AssertOrdinaryScreen(pane);
        Assert.Contains("Mine", File.ReadAllText(bookmarks));
        Assert.Single(Directory.GetFiles(_sdr.Folder.Path, "*.sigmf-meta"));
        Assert.Single(Directory.GetFiles(_sdr.Folder.Path, "*.wav"));
    }

    [Fact]
    public void TheRadioItsRateAndItsCorrectionChangeWhileListening()
    {
        using var server = new RtlTcpServer(_sdr);
        server.Start();
        using var pane = new TmuxPane(_sdr, Listen.Replace("--rewind 10", "--volume -10", StringComparison.Ordinal));
        pane.WaitFor("Volume -10 dB");

        pane.Press("I Enter o Enter airspy Enter", "is not a radio");
        pane.Press($"C-u {server.Source} Enter", "at 2.4 MS/s, corrected by 0 ppm");
        pane.Press("I c Enter 7 Enter", "corrected by 7 ppm");
        server.Radio.WaitFor("ppm", 7);
        pane.Press("I s Enter 500k Enter", "setting is back");
        pane.Press("I s Enter 1.024 Enter", "at 1.024 MS/s, corrected by 7 ppm");

        Assert.Contains("Volume -10 dB", pane.Text);
        pane.Press("q", "exit 0, restored");
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public void ASignalLeavesTheTerminalUsable(string signal)
    {
        using var pane = new TmuxPane(_sdr, Listen);
        pane.WaitFor("100.300 000 MHz");

        ChildProcess.Run("sh", "-c", $"kill -s {signal} {ProcessId()}").Succeeded();

        pane.WaitFor(", restored");
        AssertOrdinaryScreen(pane);
    }

    [Fact]
    public void ACrashLeavesTheTerminalUsableAndItsMessageReadable()
    {
        _sdr.Environment["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location;
        using var pane = new TmuxPane(_sdr, "ulimit -c 0; " + Listen);
        pane.WaitFor("100.300 000 MHz");

        File.WriteAllText(_sdr.Folder.PathOf("crash"), "");

        pane.WaitFor(", restored");
        AssertOrdinaryScreen(pane);
        Assert.Contains("A crash, on purpose.", pane.Text);
    }

    [Fact]
    public void ItEndsWhenItsTerminalGoesAway()
    {
        Requires.Linux();
        using (var pane = new TmuxPane(_sdr, Listen))
            pane.WaitFor("100.300 000 MHz");

        // A process that has ended has no program, even before it is reaped.
        ChildProcess.WaitUntil(() => ChildProcess.Run("test", "-e", $"/proc/{ProcessId()}/exe").ExitCode != 0, "sdr ends");
    }

    private static void AssertOrdinaryScreen(TmuxPane pane) =>
        Assert.Equal("0 1 0 1",
            pane.Run("display-message", "-p", "#{alternate_on} #{cursor_flag} #{mouse_any_flag} #{wrap_flag}").Trim());

    private string ProcessId() => File.ReadAllText(_sdr.Folder.PathOf("pid")).Trim();
}
