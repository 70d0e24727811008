using System.Runtime.InteropServices;
using System.Text.Json;

namespace Sdr.Tests.EndToEnd;

public sealed class ReceptionTests : IDisposable
{
    private readonly SdrCommand _sdr = new();

    [Theory]
    [InlineData(2_000_000)]
    [InlineData(2_250_000)]
    public void AnIfGivesTheSameSidebandUprightOrInverted(int rateHz)
    {
        WriteIf(rateHz, 0.6);
        ProcessResult result = _sdr.Run(
            "demod", "if.raw", "--format", "rf32", "-s", $"{rateHz}", "-f", "10.7M", "-m", "usb", "--agc", "off", "-o", "-");
        float[] audio = PlainWav.FromS16(result.Succeeded().OutputBytes)[7200..26_400];

        Assert.Equal("", result.Error);
        Assert.Equal(Meters.Db(0.2 * 0.2 / 2), Meters.LevelDb(audio, 700), 0.05);
        Assert.InRange(Meters.SinadDb(audio, [700]), 70, 100);
    }

    [Fact]
    public void AChannelAcrossAZonesEdgeIsToldOfARateThatWorks()
    {
        WriteIf(2_140_000, 0.02);
        string error = _sdr.Run("demod", "if.raw", "--format", "rf32", "-s", "2.14M", "-f", "10.7M", "-m", "am", "-o", "-")
            .Succeeded().Error;

        Assert.Contains("straddles the edge of a Nyquist zone at 10.7 MHz", error);
        Assert.Contains("Sample at 2 MS/s instead", error);
    }

    [Fact]
    public void PlanListsTheRatesForABand()
    {
        string text = _sdr.Run("plan", "--center", "20M", "--bandwidth", "5M").Succeeded().Output;
        Assert.Matches(
            @"45 MHz and up +upright\s+2 +22.5-35 MHz +inverted\s+3 +15-17.5 MHz +upright\s+"
            + @"4 +11.25-11.67 MHz +inverted\s+Recommended: 16 MHz", text);

        using var json =
            JsonDocument.Parse(_sdr.Run("plan", "--center", "20M", "--bandwidth", "5M", "--json").Succeeded().Output);
        Assert.Equal([45e6, 22.5e6, 15e6, 11.25e6],
            json.RootElement.GetProperty("ranges").EnumerateArray().Select(range => range.GetProperty("min_rate").GetDouble()));
        Assert.Equal(1.5e6, json.RootElement.GetProperty("recommended").GetProperty("lower_guard").GetDouble());
        Assert.Equal(2, _sdr.Run("plan", "--center", "1M", "--bandwidth", "5M").ExitCode);
    }

    [Fact]
    public void AutoSquelchPassesJustTheOffAirTransmission()
    {
        float[] audio = Demodulate(
            Requires.Capture("nfm-voice-2m/capture.iq"), "--format", "cu8", "-s", "280k", "-f", "30270", "-m", "nfm",
                "--squelch", "auto");
        (double from, double to) = new Heard(audio, []).SoundSeconds;

        Assert.InRange(from, 0.9, 0.98);
        Assert.InRange(to, 4.52, 4.7);
        Assert.DoesNotContain(audio[48_000..216_000].Chunk(480), part => Array.TrueForAll(part, x => x == 0));
        Assert.InRange(Meters.RmsDb(audio.AsSpan(86_400..153_600)) - Meters.RmsDb(audio.AsSpan(52_800..81_600)), 20, 60);
    }

    [Fact]
    public void Dcf77DipsOnceASecond()
    {
        float[] audio =
            Demodulate(Requires.Capture("am-dcf77-kiwi/20200813T065220Z_77500_HB9ODP_iq.wav"), "-m", "cw", "--duration", "12");
        double[] levelsDb = [.. audio[48_000..^4800].Chunk(960).Select(part => Meters.RmsDb(part))];
        double usualDb = levelsDb.Order().ElementAt(levelsDb.Length / 2);
        int[] dips = [.. Enumerable.Range(1, levelsDb.Length - 3)
            .Where(k => levelsDb[k] < usualDb - 8 && levelsDb[k - 1] >= usualDb - 8)];

        Assert.InRange(dips.Length, 10, 11);
        Assert.All(dips.Zip(dips[1..], (a, b) => b - a), gap => Assert.InRange(gap, 49, 51));
        Assert.Equal(20 * Math.Log10(0.13), dips.Average(k => levelsDb[k + 2]) - usualDb, 2.0);
    }

    public void Dispose() => _sdr.Dispose();

    private float[] Demodulate(params string[] arguments) =>
        PlainWav.FromS16(_sdr.Run(["demod", .. arguments, "-o", "-"]).Succeeded().OutputBytes);

    /// <summary>700 Hz in the upper sideband of 10.7 MHz, and 1100 Hz in the lower.</summary>
    private void WriteIf(double rateHz, double seconds)
    {
        double[] real = Signals.Real(seconds, rateHz, t =>
            0.2 * (Math.Cos(2 * Math.PI * 10_700_700 * t) + Math.Cos(2 * Math.PI * 10_698_900 * t)));
        File.WriteAllBytes(_sdr.Folder.PathOf("if.raw"), MemoryMarshal.AsBytes<float>(Array.ConvertAll(real, x => (float)x)));
    }
}
