using System.Runtime.InteropServices;

namespace Sdr.Tests.EndToEnd;

/// <summary>What the signal decides when no option, recording or band plan does.</summary>
public sealed class PreviewTests : IDisposable
{
    private const int RateHz = 240_000;

    private readonly SdrCommand _sdr = new();

    [Theory]
    [InlineData("wfm", "--center 69.8M --region europe")]
    [InlineData("wfm", "--center 87.7M --region US")]
    [InlineData("nfm", "--center 70.45M --region europe")]
    [InlineData("am", "--center 73M --region europe")]
    [InlineData("wfm", "")]
    [InlineData("nfm", "--start 0.1")]
    public void TheAudioIsThatOfTheSignalsModeFromItsFirstSample(string mode, string options)
    {
        var band = new SyntheticBand(0.8, RateHz);
        Save(mode == "wfm" ? band.StereoTone(0, 0, 1000) : mode == "am" ? band.Am(0, 0, 1000) : band.Fm(0, 0, 2500));

        Assert.Equal(Demod($"air.cf32 {options} --mode {mode}"), Demod($"air.cf32 {options}"));
    }

    [Fact]
    public void APipeLosesNothingToThePreview()
    {
        Requires.Linux();
        Save(new SyntheticBand(2.5, RateHz).StereoTone(0, 0, 1000));

        using var piped = new ChildProcess("sh",
            ["-c", $"cat air.cf32 | \"$0\" demod - --format cf32 -s {RateHz} -o piped.wav", SdrCommand.Executable],
            _sdr.Folder.Path, _sdr.Environment);
        piped.Finish().Succeeded();

        Assert.Equal(Demod("air.cf32 --mode wfm"), File.ReadAllBytes(_sdr.Folder.PathOf("piped.wav")));
    }

    [Fact]
    public void ARadioOutsideTheRegionsBandHearsABroadcast()
    {
        StandInRadio.PlugInto(_sdr, "rtlsdr");

        _sdr.Run("demod", "rtlsdr", "-f", "100.3M", "--region", "japan", "--duration", "0.8", "-o", "a.wav").Succeeded();

        Assert.InRange(Meters.SinadDb(PlainWav.Read(_sdr.Folder.PathOf("a.wav")).Between(0.3, 0.75), [1000]), 40, 200);
    }

    [Theory]
    [InlineData("144.47M", "144.5M", "144.500 000 MHz  nfm")]
    [InlineData("0", "30.5k", "30.500 kHz  nfm")]
    public void ListenLeavesAnEmptyCentreAndDemodNamesTheStation(string center, string frequency, string status)
    {
        string[] source = [Requires.Capture("nfm-voice-2m/capture.iq"), "--format", "cu8", "-s", "280k", "--center", center,
            "--duration", "2.5"];

        string warning = _sdr.Run(["demod", .. source, "-o", "default.wav"]).Succeeded().Error;
        _sdr.Run(["demod", .. source, "-f", center, "-o", "centre.wav"]).Succeeded();

        Assert.Contains($"pass --freq {frequency} --mode nfm", warning);
        Assert.Equal(File.ReadAllBytes(_sdr.Folder.PathOf("centre.wav")), File.ReadAllBytes(_sdr.Folder.PathOf("default.wav")));
        Assert.Contains(status, _sdr.Run(["listen", .. source, "--headless"]).Succeeded().Error);
    }

    [Fact]
    public void ARefusedFrequencyLeavesTheListenerWhereItWasAndASweepGoesOn()
    {
        StandInRadio.PlugInto(_sdr, "rtlsdr").Set("gap");
        using (ChildProcess listener = _sdr.Start("listen", "rtlsdr", "-f", "100.3M", "--headless", "--rigctl", "0"))
        {
            ChildProcess.WaitUntil(() => listener.ErrorSoFar.Contains("100.300 000 MHz", StringComparison.Ordinal), "it plays");
            using var client = new RigctlClient(System.Net.IPEndPoint.Parse(
                listener.ErrorSoFar.Split('\n').First(line => line.StartsWith("Remote", StringComparison.Ordinal))
                    .Split(' ')[^1]));
            ChildProcess.WaitUntil(() => double.Parse(client.Ask("l STRENGTH"), null) > -100, "it hears the station");
            client.Ask("F 1200000000");
            ChildProcess.WaitUntil(() => listener.ErrorSoFar.Contains("refused to tune", StringComparison.Ordinal), "it says so");
            ChildProcess.WaitUntil(() => client.Ask("f") == "100300000\n", "it is back");
        }

        Assert.Contains("refused to tune", _sdr.Run("scan", "rtlsdr", "--from", "1098M", "--to", "1103M").Succeeded().Error);
        ProcessResult start = _sdr.Run("record", "rtlsdr", "--center", "1200M", "-o", "x");
        Assert.Equal((1, "sdr: The RTL-SDR refused to tune to 1200 MHz."),
            (start.ExitCode, start.Error.Split('\n')[^2].Split(" Its")[0]));
    }

    public void Dispose() => _sdr.Dispose();

    private void Save(SyntheticBand band)
    {
        IqArray capture = band.Capture(cnrDb: 35);
        _sdr.Folder.Put("air.cf32", MemoryMarshal.AsBytes<float>(
            [.. capture.I.Zip(capture.Q).SelectMany(pair => new[] { pair.First, pair.Second })]).ToArray());
    }

    private byte[] Demod(string arguments)
    {
        _sdr.Run($"demod {arguments} -s {RateHz} --force -o a.wav".Split(' ', StringSplitOptions.RemoveEmptyEntries)).Succeeded();
        return File.ReadAllBytes(_sdr.Folder.PathOf("a.wav"));
    }
}
