using System.Text.Json;

namespace Sdr.Tests.EndToEnd;

/// <summary>The real executable, through Debian's real modules and servers, over stand-in driver libraries.</summary>
public abstract class RadioTests : IDisposable
{
    private protected SdrCommand Sdr { get; } = new();

    public void Dispose()
    {
        Sdr.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string[] Demod(string source, string seconds = "1") =>
        ["demod", source, "-f", "100.3M", "-p", "12", "--duration", seconds, "-o", "a.wav"];

    private protected static string[] Record(string source) =>
        ["record", source, "--center", "100M", "-p", "12", "-o", "capture"];

    private protected void AssertCleanTone(ProcessResult result, double seconds = 1)
    {
        result.Succeeded();
        var wav = PlainWav.Read(Sdr.Folder.PathOf("a.wav"));
        Assert.Equal(seconds, wav.Seconds, 0.02);
        Assert.InRange(Meters.SinadDb(wav.Between(0.3, seconds - 0.05), [1000]), 50, 200);
        Assert.DoesNotContain("Rafael", result.Error);
    }

    /// <summary>Breaks a running recording, mends it, and expects one marked gap in a file that goes on.</summary>
    private protected void AssertGapIsMarked(ChildProcess recorder, Action breakIt, Action mendIt)
    {
        var data = new FileInfo(Sdr.Folder.PathOf("capture.sigmf-data"));
        long Size()
        {
            data.Refresh();
            Assert.False(recorder.HasExited, recorder.ErrorSoFar);
            return data.Exists ? data.Length : 0;
        }

        ChildProcess.WaitUntil(() => Size() > 0, "it records");
        breakIt();
        ChildProcess.WaitUntil(() => Size() > 0 && recorder.ErrorSoFar.Contains("warning", StringComparison.OrdinalIgnoreCase),
            "it tells of the fault");
        long sizeInGap = Size();
        mendIt();
        ChildProcess.WaitUntil(() => Size() > sizeInGap + 2_000_000, "it records again");
        recorder.Signal("TERM");
        recorder.Finish().Succeeded();

        using var meta = JsonDocument.Parse(File.ReadAllText(Sdr.Folder.PathOf("capture.sigmf-meta")));
        JsonElement resumed = meta.RootElement.GetProperty("captures").EnumerateArray().Last();
        Assert.Equal("cu8", meta.RootElement.GetProperty("global").GetProperty("core:datatype").GetString());
        Assert.Equal(100e6, resumed.GetProperty("core:frequency").GetDouble());
        Assert.True(
            resumed.GetProperty("core:global_index").GetInt64() > resumed.GetProperty("core:sample_start").GetInt64() + 500_000);
    }
}

public class UsbRadioTests : RadioTests
{
    [Fact]
    public void AnRtlSdrGivesCleanAudioAndIsLeftAtItsPpm()
    {
        StandInRadio dongle = StandInRadio.PlugInto(Sdr, "rtlsdr").Set("crystal", "12");

        AssertCleanTone(Sdr.Run(Demod("rtlsdr", "4")), seconds: 4);

        Assert.Equal((12, "close"), (dongle.Last("ppm"), dongle.Calls[^1]));
        Assert.InRange(Math.Abs(dongle.Last("frequency")!.Value - StandInRadio.StationHz), 150e3, 1e6);
        Assert.Contains("Found Rafael", File.ReadAllText(Sdr.Folder.PathOf(".state/sdr/drivers.log")));
    }

    [Fact]
    public void AHackRfGivesCleanAudio()
    {
        StandInRadio.PlugInto(Sdr, "hackrf").Set("crystal", "12");

        AssertCleanTone(Sdr.Run(Demod("hackrf")));
    }

    [Fact]
    public void UnpluggingDuringARecordingLeavesAMarkedGap()
    {
        StandInRadio dongle = StandInRadio.PlugInto(Sdr, "rtlsdr");
        using ChildProcess recorder = Sdr.Start([.. Record("rtlsdr"), "--bias-tee"]);

        AssertGapIsMarked(recorder, () => dongle.Set("unplugged"), () => dongle.Clear("unplugged"));

        Assert.Equal((2, 0), (dongle.Calls.Count(call => call == "bias_tee 1"), dongle.Last("bias_tee")));
    }
}

public class MissingRadioTests : RadioTests
{
    [Fact]
    public void OurErrorReachesTheUserAndTheDriversDoesNot()
    {
        StandInRadio.PlugInto(Sdr, "rtlsdr").Set("busy");

        ProcessResult result = Sdr.Run(Demod("rtlsdr"));

        Assert.Equal(1, result.ExitCode);
        Assert.EndsWith(
            "The RTL-SDR is busy. Close the program that is using it.", Assert.Single(result.Error.TrimEnd().Split('\n')));
    }

    [Fact]
    public void AMissingLibraryNamesThePackages()
    {
        Requires.Linux();
        Sdr.Environment["SDR_SOAPY_LIBRARY"] = Sdr.Folder.PathOf("absent.so");

        ProcessResult result = Sdr.Run(Demod("rtlsdr"));

        Assert.Equal(1, result.ExitCode);
        Assert.Matches("SoapySDR 0.8, which was not found.*apt install soapysdr-module-rtlsdr", result.Error);
    }

    [Fact]
    public void SoapySdr07IsRefusedBeforeItIsCalled()
    {
        Requires.Linux();
        string source = Sdr.Folder.PathOf("old.c"), library = Sdr.Folder.PathOf("old.so");
        File.WriteAllText(source, "const char *SoapySDR_getABIVersion(void) { return \"0.7\"; }");
        ChildProcess.Run(Requires.Program("gcc", "gcc"), "-shared", "-fPIC", "-o", library, source).Succeeded();
        Sdr.Environment["SDR_SOAPY_LIBRARY"] = library;

        Assert.Matches("None found.*\n.*SoapySDR 0.8, but this is 0.7", Sdr.Run("devices").Succeeded().Output);
    }

    [Fact]
    public void DevicesListsLocalRadiosAndLeavesTheNetworkAlone()
    {
        StandInRadio.PlugInto(Sdr, "rtlsdr");
        Sdr.Environment["SOAPY_SDR_PLUGIN_PATH"] += ":" + StandInRadio.Module("remote");
        Sdr.Environment["SOAPY_SDR_LOG_LEVEL"] = "DEBUG";
        using var network = new PrivateNetwork(Sdr);

        using ChildProcess devices = network.Start(SdrCommand.Executable, "devices", "--json");
        using var json = JsonDocument.Parse(devices.Finish().Succeeded().Output);

        Assert.Equal(
            "rtlsdr", Assert.Single(json.RootElement.GetProperty("radios").EnumerateArray()).GetProperty("source").GetString());
        Assert.Equal(1, json.RootElement.GetProperty("audio_devices").GetArrayLength());
        Assert.DoesNotMatch("(?i)avahi|SSDP|DNS", File.ReadAllText(json.RootElement.GetProperty("driver_log").GetString()!));
    }
}

public class NetworkRadioTests : RadioTests
{
    private const string Address = "127.0.0.1:55132";

    [Fact]
    public void RtlTcpGivesCleanAudio()
    {
        using var server = new RtlTcpServer(Sdr);
        server.Radio.Set("crystal", "12");
        server.Start();

        AssertCleanTone(Sdr.Run(Demod(server.Source)));

        Assert.Equal(12, server.Radio.Last("ppm"));
    }

    [Theory]
    [InlineData("rtlsdr", 12L)]
    [InlineData("hackrf", null)]
    public void SoapyRemoteGivesCleanAudio(string driver, long? ppmInRadio)
    {
        StandInRadio radio = PlugIn(driver).Set("crystal", "12");
        using var network = new PrivateNetwork(Sdr);
        using ChildProcess server = StartServer(network);

        using ChildProcess sdr =
            network.Start(SdrCommand.Executable, Demod($"soapy:driver=remote,remote={Address},remote:driver={driver}"));

        AssertCleanTone(sdr.Finish());
        Assert.Equal(ppmInRadio, radio.Last("ppm"));
    }

    [Fact]
    public void AServersSoundCardIsNotTakenForItsRadio()
    {
        StandInRadio dongle = PlugIn("rtlsdr").Set("crystal", "12");
        StandInRadio.Imitate(Sdr, "audio");
        using var network = new PrivateNetwork(Sdr);
        using ChildProcess server = StartServer(network);

        using ChildProcess sdr = network.Start(SdrCommand.Executable, Demod($"soapy:remote={Address}"));

        AssertCleanTone(sdr.Finish());
        Assert.Equal(12, dongle.Last("ppm"));
    }

    [Fact]
    public void ASoapyRemoteServerThatRestartsLeavesAMarkedGap()
    {
        StandInRadio dongle = PlugIn("rtlsdr");
        using var network = new PrivateNetwork(Sdr);
        ChildProcess? server = StartServer(network);
        try
        {
            using ChildProcess recorder = network.Start(SdrCommand.Executable, Record($"rtlsdr:remote={Address}"));
            AssertGapIsMarked(recorder, () => Interlocked.Exchange(ref server, null)?.Dispose(), () => server =
                StartServer(network));
        }
        finally
        {
            server?.Dispose();
        }
        Assert.Equal(2, dongle.Calls.Count(call => call == "ppm 12"));
    }

    [Fact]
    public void AFrozenSoapyRemoteServerDoesNotHoldUpQuitting()
    {
        PlugIn("rtlsdr");
        using var network = new PrivateNetwork(Sdr);
        using ChildProcess server = StartServer(network);
        using ChildProcess recorder = network.Start(SdrCommand.Executable, Record($"rtlsdr:remote={Address}"));
        ChildProcess.WaitUntil(
            () => new FileInfo(Sdr.Folder.PathOf("capture.sigmf-data")) is { Exists: true, Length: > 0 }, "it records");

        server.Signal("STOP");
        recorder.Signal("TERM");

        Assert.Contains("Saved capture", recorder.Finish().Succeeded().Error);
    }

    private static ChildProcess StartServer(PrivateNetwork network)
    {
        ChildProcess server = network.Start(Requires.Program("SoapySDRServer", "soapyremote-server"), $"--bind={Address}");
        ChildProcess.WaitUntil(() => server.OutputSoFar.Contains("Ctrl+C", StringComparison.Ordinal), "the server listens");
        return server;
    }

    private StandInRadio PlugIn(string driver)
    {
        var radio = StandInRadio.PlugInto(Sdr, driver);
        Sdr.Environment["SOAPY_SDR_PLUGIN_PATH"] += ":" + StandInRadio.Module("remote");
        return radio;
    }
}
