using Sdr.Hardware.Recordings;

namespace Sdr.Tests.EndToEnd;

/// <summary>What is left on the disk when <c>record</c> or <c>demod</c> is stopped, killed or runs out of room.</summary>
public sealed class InterruptedOutputTests : IDisposable
{
    private const string Piped = "- --format cf32 -s 96k --center 145M -f 144.976M";

    private readonly SdrCommand _sdr = new();

    [Theory]
    [InlineData("record", "x.sigmf-data")]
    [InlineData("record", "x.wav")]
    [InlineData("demod", "x.wav")]
    public void AKillLosesLessThanASecond(string command, string name)
    {
        Requires.Linux();
        using ChildProcess sdr = _sdr.Start($"{command} {Piped} -o {name}".Split(' '));
        sdr.Input.Write(ToneCapture.Bytes(3, 1000));
        WaitForBytes(name, (long)(2.2 * (command == "demod" ? 96_000 : 768_000)));
        sdr.Signal("KILL");

        Assert.Equal(137, sdr.Finish().ExitCode);
        Assert.InRange(SecondsIn(name), 2, 3);
    }

    [Theory]
    [InlineData("record", "x.sigmf-data", "TERM")]
    [InlineData("record", "x.wav", "HUP")]
    [InlineData("demod", "x.wav", "INT")]
    public void ASignalFinishesARadiosFile(string command, string name, string signal)
    {
        // A test runner in the background ignores SIGINT, and its children would inherit that.
        using ChildProcess sdr = _sdr.StartShell($"exec env --default-signal \"$0\" {command} demo -s 240k -f 1008k -o {name}");
        WaitForBytes(name, 20_000);
        double secondsBefore = (20_000 - 1000) / (command == "demod" ? 96_000.0 : 960_000);
        sdr.Signal(signal);

        string error = sdr.Finish().Succeeded().Error;
        Assert.True(SecondsIn(name) >= secondsBefore);
        Assert.Equal(command == "record", error.Contains("Saved x.", StringComparison.Ordinal));
        Assert.Empty(Directory.GetFiles(_sdr.Folder.Path, "*.part"));
    }

    [Fact]
    public void ASignalEndsAWaitForInputWithNothingLost()
    {
        Requires.Linux();
        using ChildProcess sdr = _sdr.Start($"record {Piped} -o x".Split(' '));
        byte[] samples = ToneCapture.Bytes(1, 1000);
        sdr.Input.Write(samples);
        WaitForBytes("x.sigmf-data", samples.Length);
        sdr.Signal("TERM");

        ChildProcess.WaitUntil(() => sdr.HasExited, "it exits with its input still open");
        Assert.Contains("Saved x.sigmf-meta (0:01, 768 kB)", sdr.Finish().Succeeded().Error);
        Assert.Equal(samples, File.ReadAllBytes(_sdr.Folder.PathOf("x.sigmf-data")));
    }

    [Fact]
    public void ASignalEndsAWaitForAReaderThatHasStopped()
    {
        File.WriteAllBytes(_sdr.Folder.PathOf("in.cf32"), ToneCapture.Bytes(2, 1000));
        using ChildProcess shell = _sdr.StartShell(
            "mkfifo pipe; \"$0\" demod in.cf32 -s 96k -m am -o - >pipe & exec 3<pipe; head -c 1 <&3; kill $!; wait $!");
        ProcessResult result = shell.Finish();
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("Interrupted", result.Error);
    }

    [Theory]
    [InlineData("record", "x.sigmf-data")]
    [InlineData("demod", "x.wav")]
    public void RunningOutOfRoomLeavesAValidFile(string command, string name)
    {
        File.WriteAllBytes(_sdr.Folder.PathOf("in.cf32"), ToneCapture.Bytes(4, 1000));

        // The runtime's own code memory would count against the limit.
        _sdr.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        using ChildProcess sdr =
            _sdr.StartShell($"ulimit -f 300; exec \"$0\" {command} in.cf32 -s 96k --center 145M -f 144.976M -o {name}");
        ProcessResult result = sdr.Finish();

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("is full", Assert.Single(result.Error.TrimEnd().Split('\n')));
        // The limit is 300 blocks of 512 bytes, and the write that would pass it is undone whole.
        long bytes = new FileInfo(_sdr.Folder.PathOf(name)).Length;
        Assert.InRange(bytes, 153_600 - (command == "demod" ? 48_000 : 131_072), 153_600);
        Assert.Equal(bytes, SecondsIn(name) * (command == "demod" ? 96_000 : 768_000), tolerance: 100);
    }

    [Fact]
    public void AStalledDiskLosesNothingOfARadio()
    {
        // The pipe holds a twentieth of the recording, and the radio goes on while its reader sleeps.
        using ChildProcess shell = _sdr.StartShell("""
            mkfifo disk; (dd bs=1 count=1 2>/dev/null; sleep 2; cat) <disk | wc -c &
            "$0" record demo -s 240k -f 1008k --duration 1.5 -o - >disk; wait
            """);

        ProcessResult result = shell.Finish().Succeeded();
        Assert.Equal("1440000", result.Output.Trim());
        Assert.DoesNotContain("lost", result.Error);
    }

    public void Dispose() => _sdr.Dispose();

    private void WaitForBytes(string name, long bytes) =>
        ChildProcess.WaitUntil(() => new FileInfo(_sdr.Folder.PathOf(name)) is { Exists: true } file
            && file.Length >= bytes, $"{name} has grown");

    private double SecondsIn(string name)
    {
        if (name.EndsWith(".wav", StringComparison.Ordinal))
            return PlainWav.Read(_sdr.Folder.PathOf(name)).Seconds;
        using var recording = Recording.Open(_sdr.Folder.PathOf(name));
        return recording.SampleCount!.Value / recording.SampleRateHz;
    }
}
