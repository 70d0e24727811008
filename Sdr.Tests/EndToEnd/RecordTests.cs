namespace Sdr.Tests.EndToEnd;

/// <summary>A radio is tuned beside its station, and whatever is recorded must lead back to it.</summary>
public sealed class RecordTests : IDisposable
{
    private readonly SdrCommand _sdr = new();

    [Fact]
    public void AWavReplaysWithNoOptionsExactlyAsTheStationWasHeard()
    {
        string[] radio = ["demo:fast", "-s", "1M", "-f", "100.3M", "--duration", "0.5"];
        _sdr.Run(["record", .. radio, "-o", "x.wav"]).Succeeded();
        byte[] live = _sdr.Run(["demod", .. radio, "-o", "-"]).Succeeded().OutputBytes;

        Assert.Equal(["x.wav"], _sdr.Folder.Names());
        Assert.Equal(96_000, live.Length);
        Assert.Equal(live, _sdr.Run("demod", "x.wav", "-o", "-").Succeeded().OutputBytes);
    }

    [Fact]
    public void ARawFileComesWithTheFlagsThatOpenIt() => Assert.Contains(
        "with --format cs16 --rate 1M --center 100.55M --freq 100.3M",
        _sdr.Run("record", "demo:fast", "-s", "1M", "-f", "100.3M", "--duration", "0.01", "-o", "x.iq").Succeeded().Error);

    [Fact]
    public void TheAdviceNamesTheTypeThatWasStoredNotTheRadios() => Assert.Contains(
        "--format cu8 ",
            _sdr.Run("record", "demo:fast", "--format", "cu8", "--duration", "0.01", "-o", "x.iq").Succeeded().Error);

    [Fact]
    public void DemodGoesFromStationToStationUnlessOneIsNamed()
    {
        string path = ToneCapture.WriteTwoStations(_sdr.Folder, 700);
        double SinadDb(params string[] options) => Meters.SinadDb(
            PlainWav.FromS16(_sdr.Run(["demod", path, "-o", "-", .. options]).Succeeded().OutputBytes).AsSpan(64_000..90_000),
            [700]);
        Assert.InRange(SinadDb(), 70, 100);
        Assert.False(SinadDb("-f", "145.02M") > 60);
    }

    public void Dispose() => _sdr.Dispose();
}
