using System.Text.Json;

namespace Sdr.Tests.EndToEnd;

/// <summary>What becomes of <c>demod</c>'s files when readers leave, files exist and limits are reached.</summary>
public sealed class DemodOutputTests : IDisposable
{
    /// <summary>Makes descriptor 4 a pipe whose reader has left.</summary>
    private const string UnreadPipe = "mkfifo pipe; exec 3<>pipe 4>pipe 3<&-;";

    private static readonly string Broadcast = Repository.PathOf("recordings/fm-stereo.sigmf-meta");

    private readonly SdrCommand _sdr = new();

    [Theory]
    [InlineData("--rds - -o 100300000Hz_SDR_DEMO.wav")]
    [InlineData("--all --rds - -o .")]
    [InlineData("--all -o .")]
    public void AReaderThatLeavesCostsNoFile(string options)
    {
        string path = _sdr.Folder.Put("100300000Hz_SDR_DEMO.wav", [1, 2, 3]);

        using ChildProcess shell = _sdr.StartShell($"{UnreadPipe} \"$0\" demod '{Broadcast}' --force {options} >&4");

        Assert.Equal("", shell.Finish().Succeeded().Error);
        using var recording = Specimens.OpenFile(Broadcast);
        Assert.Equal(recording.SampleCount!.Value / recording.SampleRateHz, PlainWav.Read(path).Seconds, 0.001);
    }

    [Fact]
    public void AReaderThatLeavesEndsARadioAndItsFileIsKept()
    {
        using ChildProcess shell = _sdr.StartShell($"{UnreadPipe} \"$0\" demod demo -s 480k --rds - -o a.wav >&4");

        shell.Finish().Succeeded();
        Assert.True(PlainWav.Read(_sdr.Folder.PathOf("a.wav")).Seconds > 0);
    }

    [Fact]
    public void AnInputThatBreaksOffLeavesTheOlderFile()
    {
        File.WriteAllBytes(_sdr.Folder.PathOf("in.cf32"), ToneCapture.Bytes(20, 1000));
        string path = _sdr.Folder.Put("a.wav", [1, 2, 3]);

        using ChildProcess shell = _sdr.StartShell(
            "gzip -1 <in.cf32 >whole; head -c $(($(wc -c <whole) * 3 / 4)) whole >cut.cf32.gz; "
            + "\"$0\" demod cut.cf32.gz -s 96k -m am -o a.wav --force");

        Assert.Equal(1, shell.Finish().ExitCode);
        Assert.Equal([1, 2, 3], File.ReadAllBytes(path));
        Assert.Empty(Directory.GetFiles(_sdr.Folder.Path, "*.part"));
    }

    [Fact]
    public void CallsAreNotListedAmongJson()
    {
        ProcessResult result =
            _sdr.Run("demod", Broadcast, "--rds", "-", "--split", "--squelch", "-60", "-o", "calls/").Succeeded();

        Assert.All(result.Output.TrimEnd().Split('\n'), line => JsonDocument.Parse(line).Dispose());
        Assert.Single(Directory.GetFiles(_sdr.Folder.PathOf("calls")));
    }

    [Fact]
    public void ForceReplacesAStationsFileUnderAnyNameButNotItsCallsOrCopies()
    {
        string[] kept = ["100300000Hz_00h00m01.000s.wav", "100300000Hz_my favourite.wav"];
        foreach (string name in (string[])["100300000Hz_OLD_NAME.wav", "100300000Hz.wav", .. kept])
            _sdr.Folder.Put(name, [1]);

        _sdr.Run("demod", Broadcast, "--all", "--force", "-o", ".").Succeeded();

        Assert.Equal(
            kept.Append("100300000Hz_SDR_DEMO.wav").Order(),
            Directory.GetFiles(_sdr.Folder.Path, "*.wav").Select(Path.GetFileName).Order());
    }

    [Fact]
    public void ARawNameGetsTheSamplesOfStandardOutput()
    {
        _sdr.Run("demod", Broadcast, "-o", "a.raw").Succeeded();

        Assert.Equal(_sdr.Run("demod", Broadcast, "-o", "-").OutputBytes, File.ReadAllBytes(_sdr.Folder.PathOf("a.raw")));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(171_000)]
    [InlineData(128_000)]
    public void TheMultiplexIsFlatUpToRdsWhateverTheBand(int? rateHz)
    {
        const double RateHz = 960_000, DeviationHz = 7500;
        double[] tonesHz = [1000, 19_000, 38_500, 59_000];
        double[] multiplex = Signals.Real(1, RateHz, time => tonesHz.Sum(hertz => Math.Sin(Math.Tau * hertz * time)));
        _sdr.Folder.Put("in.cf32", [.. Signals.Fm(multiplex, DeviationHz, RateHz)
            .SelectMany(x => new[] { (float)x.Real / 2, (float)x.Imaginary / 2 }).SelectMany(BitConverter.GetBytes)]);
        string[] rate = rateHz is null ? [] : ["--audio-rate", $"{rateHz}"];

        _sdr.Run(["demod", "in.cf32", "-s", "960k", "--center", "145M", "--mpx", "-o", "a.wav", .. rate]).Succeeded();

        float[] audio = Assert.Single(PlainWav.Read(_sdr.Folder.PathOf("a.wav")).Channels);
        Assert.Equal(rateHz ?? 192_000, audio.Length);
        double rmsDb = 20 * Math.Log10(0.5 * DeviationHz / 75_000 / Math.Sqrt(2));
        Assert.All(tonesHz, hertz =>
            Assert.Equal(rmsDb, Meters.LevelDb(audio.AsSpan(audio.Length / 2), hertz, audio.Length), 0.3));
    }

    [Fact]
    public void QuietChannelsGetOneWarning()
    {
        string[] channels = [.. Enumerable.Range(0, 8).SelectMany(k => new[] { "-f", $"{446_006_250 + 12_500 * k}" })];

        ProcessResult result =
            _sdr.Run(["demod", "demo:fast", "-s", "240k", "--duration", "0.3", "--split", "-o", "x", .. channels]);

        Assert.Equal("Warning: The squelch never opened on 8 channels, so there are no files.\n", result.Succeeded().Error);
    }

    [Theory]
    [InlineData("demod --rate 1 -o a.wav")]
    [InlineData("demod --rate 1e12 --all -o all")]
    [InlineData("scan --rate 251M")]
    [InlineData("listen --rate 999")]
    public void AnAbsurdRateIsRefused(string command)
    {
        ProcessResult result = _sdr.Run([.. command.Split(' '), Broadcast]);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("Only 1 kS/s to 250 MS/s", result.Error);
    }

    [Theory]
    [InlineData("plan --center 10M --bandwidth 1M")]
    [InlineData("plan --center 10M --bandwidth 1M --json")]
    [InlineData("--help")]
    public void PrintingToAFullDiskIsAPlainFailure(string command)
    {
        using ChildProcess shell = _sdr.StartShell($"\"$0\" {command} >/dev/full");

        ProcessResult result = shell.Finish();

        Assert.Equal((1, "sdr: Cannot write to standard output: No space left on device.\n"), (result.ExitCode, result.Error));
    }

    [Theory]
    [InlineData("", "am")]
    [InlineData("--mode nfm", "nfm")]
    public void ARetuneIsFollowedInItsBandsModeUnlessOneIsGiven(string options, string mode)
    {
        string path = ToneCapture.WriteSigmf(_sdr.Folder, (145e6, 700), (121.3e6, 1100));

        _sdr.Run(["demod", path, "-o", "a.wav", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Succeeded();

        // Both stations are FM, which AM cannot hear.
        float[] end = PlainWav.Read(_sdr.Folder.PathOf("a.wav")).Channels[0][^24_000..^2400];
        Assert.Equal(mode == "nfm", Meters.LevelDb(end, 1100) > -25);
    }

    [Fact]
    public void AStartAfterARetuneHearsWhatIsThereThen()
    {
        string path = ToneCapture.WriteSigmf(_sdr.Folder, (145e6, 700), (433.5e6, 1100));

        ProcessResult result = _sdr.Run("demod", path, "--start", "1.2", "--split", "--squelch", "-200", "-o", "calls/");

        Assert.StartsWith("calls/433500000Hz_", result.Succeeded().Output);
    }

    public void Dispose() => _sdr.Dispose();
}
