namespace Sdr.Tests.EndToEnd;

/// <summary>The synthetic captures in <c>recordings/</c> hold what their README says.</summary>
public sealed class DemoCaptureTests : IDisposable
{
    private readonly SdrCommand _sdr = new();

    public void Dispose() => _sdr.Dispose();

    [Fact]
    public void TheFmCaptureIsStereoAndGivesItsName()
    {
        PlainWav audio = Demodulate("fm-stereo", "--rds", "rds.json");
        Assert.Contains("\"ps\":\"SDR DEMO\"", File.ReadAllText(_sdr.Folder.PathOf("rds.json")), StringComparison.Ordinal);

        // The strings hold middle C, panned 0.9 to the left: (1 + 0.9) / (1 - 0.9) is 25.6 dB.
        double separationDb =
            Meters.LevelDb(audio.Between(1, 2), Pitch(60)) - Meters.LevelDb(audio.Between(1, 2, channel: 1), Pitch(60));
        Assert.Equal(25.6, separationDb, 2.0);
    }

    [Fact]
    public void TheAmCaptureOpensOnAChordOfCMajor()
    {
        float[] bar = Demodulate("am").Between(1, 2);
        Assert.All([60, 64, 67], note => Assert.True(Meters.LevelDb(bar, Pitch(note)) > Meters.LevelDb(bar, Pitch(66)) + 20));
    }

    [Fact]
    public void TheInvertedIfComesOutTheRightWayUp()
    {
        float[] bar = Demodulate("real-if", "-f", "455k", "-m", "usb").Between(0.5, 2.4);
        Assert.True(Meters.LevelDb(bar, Pitch(75)) > Meters.LevelDb(bar, Pitch(76)) + 20);
        Assert.InRange(Meters.RmsDb(bar), -30, -10);
    }

    [Fact]
    public void TheSquelchOpensOnlyForTheNarrowFmTransmission()
    {
        PlainWav audio = Demodulate("nfm", "--squelch", "auto", "--ctcss", "88.5");
        Assert.DoesNotContain(audio.Between(0, 0.9).Concat(audio.Between(5.6, 5.9)), sample => sample != 0);
        Assert.InRange(Meters.RmsDb(audio.Between(2, 4.8)), -35, -10);
    }

    [Fact]
    public void MultimonReadsTheNarrowFmCapturesDigits()
    {
        string multimon = Requires.Program("multimon-ng", "multimon-ng");
        byte[] audio = _sdr.Run("demod", Capture("nfm"), "--audio-rate", "22050", "-o", "-").Succeeded().OutputBytes;
        File.WriteAllBytes(_sdr.Folder.PathOf("audio.raw"), audio);
        string heard =
            ChildProcess.Run(multimon, "-q", "-a", "DTMF", "-t", "raw", _sdr.Folder.PathOf("audio.raw")).Succeeded().Output;
        Assert.Equal("123456789*0#", heard.Replace("DTMF: ", "", StringComparison.Ordinal).ReplaceLineEndings(""));
    }

    private static string Capture(string name) => Repository.PathOf($"recordings/{name}");

    private static double Pitch(int midiNote) => 440 * Math.Pow(2, (midiNote - 69) / 12.0);

    private PlainWav Demodulate(string name, params string[] options)
    {
        _sdr.Run(["demod", Capture(name), "-o", "audio.wav", .. options]).Succeeded();
        return PlainWav.Read(_sdr.Folder.PathOf("audio.wav"));
    }
}
