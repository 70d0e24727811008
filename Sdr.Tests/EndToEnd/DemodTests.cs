using System.Numerics;
using System.Runtime.InteropServices;

namespace Sdr.Tests.EndToEnd;

public sealed class DemodTests : IDisposable
{
    private readonly SdrCommand _sdr = new();

    [Fact]
    public void AFileAndAPipeGiveTheSameBytesInAnyLocale()
    {
        byte[] capture = WriteTone(1);
        _sdr.Run(["demod", "in.cf32", .. ToneCapture.Options, "-o", "a.wav"]).Succeeded();
        _sdr.Environment["LC_ALL"] = "de_DE.UTF-8";
        using ChildProcess piped =
            _sdr.Start("demod", "-", "--format", "cf32", "-s", "96 kHz", "--center", "145M", "-f", "144,9760 MHz", "-o", "-");
        foreach (byte[] piece in capture.Chunk(10_007))
            piped.Input.Write(piece);
        ProcessResult raw = piped.Finish().Succeeded();

        PlainWav wav = Wav("a.wav");
        Assert.Equal((48_000, 1.0, ""), (wav.RateHz, wav.Seconds, raw.Error));
        Assert.InRange(Meters.SinadDb(wav.Between(0.3, 0.9), [1000]), 70, 100);
        Assert.Equal(Assert.Single(wav.Channels), PlainWav.FromS16(raw.OutputBytes));
    }

    [Fact]
    public void AStretchIsCutOutAtAnyAudioRate()
    {
        string path = ToneCapture.WriteSigmf(_sdr.Folder, (145e6, 700), (145e6, 1100), (145e6, 1900));
        _sdr.Run("demod", path, "--start", "0:01", "--duration", "800ms", "--audio-rate", "22.05k", "--audio-format", "f32", "-o",
            "a.wav").Succeeded();

        PlainWav wav = Wav("a.wav");
        Assert.Equal((22_050, 0.8), (wav.RateHz, wav.Seconds));
        Assert.InRange(Meters.SinadDb(wav.Between(0.2, 0.7), [1100], wav.RateHz), 70, 200);
    }

    [Fact]
    public void RetunesAreFollowedUnlessAFrequencyIsNamed()
    {
        string path = ToneCapture.WriteSigmf(_sdr.Folder, (145e6, 700), (433e6, 1100));
        _sdr.Run("demod", path, "-o", "all.wav").Succeeded();
        ProcessResult named = _sdr.Run("demod", path, "-f", "432.976M", "-o", "one.wav").Succeeded();

        Assert.InRange(Meters.SinadDb(Wav("all.wav").Between(0.3, 0.9), [700]), 70, 100);
        Assert.InRange(Meters.SinadDb(Wav("all.wav").Between(1.3, 1.9), [1100]), 70, 100);
        Assert.All(Wav("one.wav").Between(0, 0.99), sample => Assert.Equal(0, sample));
        Assert.InRange(Meters.SinadDb(Wav("one.wav").Between(1.3, 1.9), [1100]), 70, 100);
        Assert.Contains("tuned away from 432.976 MHz", named.Error);
    }

    [Theory]
    [InlineData("-s 96k --center 145M -f 146M", 1, "144.952 MHz to 145.048 MHz")]
    [InlineData("-s 96k -f 146M -m nfm", 1, "Pass --center")]
    [InlineData("-s 96k --center 145M --start 5", 1, "is 0.1 s long")]
    [InlineData("-s 900G -m am", 1, "1 kS/s to 250 MS/s")]
    [InlineData("-m nfm", 1, "--rate")]
    [InlineData("-s 96k --center 145M --bandwidth 200k", 2, "nfm takes")]
    public void AFailureNamesItsCureAndLeavesNothingBehind(string options, int exitCode, string cure)
    {
        WriteTone(0.1);
        ProcessResult failed = _sdr.Run(["demod", "in.cf32", "-o", "a.wav", "--rds", "a.json", .. options.Split(' ')]);

        Assert.Equal((exitCode, ""), (failed.ExitCode, failed.Output));
        Assert.Contains(cure, failed.Error);
        Assert.InRange(failed.Error.TrimEnd().Split('\n').Length, 1, 2);
        Assert.Equal(["in.cf32"], Directory.GetFiles(_sdr.Folder.Path).Select(Path.GetFileName));
    }

    [Fact]
    public void OnlyForceReplacesAFileAndNothingReplacesTheInput()
    {
        Requires.Linux();
        byte[] capture = WriteTone(0.1);
        File.WriteAllText(_sdr.Folder.PathOf("a.wav"), "precious");
        Directory.CreateSymbolicLink(_sdr.Folder.PathOf("here"), ".");
        string[] demod = ["demod", "in.cf32", .. ToneCapture.Options];

        Assert.Contains("--force", _sdr.Run([.. demod, "-o", "a.wav"]).Error);
        Assert.Equal(1, _sdr.Run("demod", "-", "--format", "cu8", "-s", "96k", "-o", "a.wav", "--force").ExitCode);
        Assert.Equal("precious", File.ReadAllText(_sdr.Folder.PathOf("a.wav")));
        Assert.Equal(2, _sdr.Run([.. demod, "-o", "here/in.cf32", "--force"]).ExitCode);
        Assert.Equal(capture, File.ReadAllBytes(_sdr.Folder.PathOf("in.cf32")));
        _sdr.Run([.. demod, "-o", "a.wav", "--force"]).Succeeded();
        Assert.Equal(0.1, Wav("a.wav").Seconds);
    }

    [Fact]
    public void InvalidSamplesAreCountedAndReceptionRecovers()
    {
        byte[] capture = ToneCapture.Bytes(1, 1000);
        Span<float> numbers = MemoryMarshal.Cast<byte, float>(capture.AsSpan());
        (numbers[50_000], numbers[50_002], numbers[50_005]) = (float.NaN, float.PositiveInfinity, 1e30f);
        File.WriteAllBytes(_sdr.Folder.PathOf("in.cf32"), capture);

        Assert.Contains(
            "3 samples were NaN", _sdr.Run(["demod", "in.cf32", .. ToneCapture.Options, "-o", "a.wav"]).Succeeded().Error);
        Assert.InRange(Meters.SinadDb(Wav("a.wav").Between(0.4, 0.9), [1000]), 60, 100);
    }

    [Theory]
    [InlineData(2e6, 10.7e6, false)]
    [InlineData(2.25e6, 10.7e6, false)]
    [InlineData(2e6, 10.999e6, true)]
    public void RealSamplesAreHeardAtTheirTrueFrequency(double rateHz, double frequencyHz, bool isOnZoneEdge)
    {
        float[] samples = Array.ConvertAll(Signals.Tone(0.6, rateHz, frequencyHz + 900, 0.3), sample => (float)sample);
        File.WriteAllBytes(_sdr.Folder.PathOf("if.raw"), MemoryMarshal.AsBytes<float>(samples).ToArray());
        ProcessResult result = _sdr.Run(
            "demod", "if.raw", "--format", "rf32", "-s", $"{rateHz}", "-f", $"{frequencyHz}", "-m", "usb", "-o", "a.wav");

        Assert.Equal(isOnZoneEdge, result.Succeeded().Error.Contains("Warning", StringComparison.Ordinal));
        if (!isOnZoneEdge)
            Assert.InRange(Meters.SinadDb(Wav("a.wav").Between(0.25, 0.55), [900]), 50, 100);
    }

    [Fact]
    public void SplitWritesEachOpeningOfTheSquelchUnderItsTime()
    {
        Complex[] keyed = [.. ToneCapture.Station(Signals.Tone(4, ToneCapture.RateHz, 1000))
            .Select((sample, n) => n / ToneCapture.RateHz is (>= 0.5 and < 1) or (>= 2.5 and < 3.3) ? sample : 0)];
        File.WriteAllBytes(_sdr.Folder.PathOf("in.cf32"),
            new IqArray(Signals.WithNoise(keyed, 50, 12_500, ToneCapture.RateHz, seed: 1)).ToCf32());
        string[] names = _sdr.Run(
            ["demod", "in.cf32", .. ToneCapture.Options, "--split", "-o", "calls/"]).Succeeded().Output.TrimEnd().Split('\n');

        Assert.Collection(names,
            name => Assert.Matches(@"144976000Hz_00h00m00\.[45]\d\ds\.wav$", name),
            name => Assert.Matches(@"144976000Hz_00h00m02\.[45]\d\ds\.wav$", name));
        Assert.InRange(Wav(names[0]).Seconds, 0.4, 1);
        Assert.InRange(Meters.SinadDb(Wav(names[1]).Between(0.2, 0.6), [1000]), 30, 100);
    }

    [Fact]
    public void AnOffAirCaptureGivesItsVoice()
    {
        _sdr.Run("demod", Requires.Capture("nfm-voice-2m/capture.iq"), "--format", "cu8", "-s", "280k", "--center", "144.47M",
            "-f", "144.5M", "--squelch", "auto", "-o", "a.wav").Succeeded();

        // Speech comes in syllables; noise or a bare carrier would keep one level.
        PlainWav wav = Wav("a.wav");
        double[] levelsDb = [.. wav.Between(1.1, 4.4).Chunk(2400).Select(piece => Meters.RmsDb(piece)).Order()];
        Assert.InRange(levelsDb[^4] - levelsDb[4], 15, 80);
        Assert.InRange(levelsDb[^4], -30, -3);
        Assert.All(wav.Between(0, 0.85).Concat(wav.Between(5.2, 6.1)), sample => Assert.Equal(0, sample));
    }

    [Fact]
    public void AStereoCaptureGivesLeftRightAndItsRds()
    {
        _sdr.Run("demod", Requires.Capture("wfm-rds-d99/d99_98.9M_320k.cu8"), "-s", "320k", "--center", "98.9M", "--region", "MX",
            "--rds", "a.json", "-o", "a.wav").Succeeded();

        (float[] left, float[] right) = (Wav("a.wav").Between(3, 4), Wav("a.wav").Between(3, 4, channel: 1));
        Assert.InRange(Meters.LevelDb(left, 440) - Meters.LevelDb(right, 440), 25, 200);
        Assert.InRange(Meters.LevelDb(right, 1000) - Meters.LevelDb(left, 1000), 25, 200);
        Assert.Contains("ESCUCHAS D99", File.ReadAllText(_sdr.Folder.PathOf("a.json")));
    }

    [Fact]
    public void MultimonDecodesDtmfFromThePipe()
    {
        string multimon = Requires.Program("multimon-ng", "multimon-ng");
        (double LowHz, double HighHz)[] keys = [(697, 1209), (770, 1336), (852, 1477), (941, 1477)];
        double[] message = Signals.Real(1, ToneCapture.RateHz, t => t % 0.25 < 0.1 ? 0
            : 0.4 * Math.Sin(2 * Math.PI * keys[(int)(4 * t)].LowHz * t)
            + 0.6 * Math.Sin(2 * Math.PI * keys[(int)(4 * t)].HighHz * t));
        File.WriteAllBytes(_sdr.Folder.PathOf("in.cf32"), new IqArray(ToneCapture.Station(message)).ToCf32());

        string demod = $"\"$0\" demod in.cf32 {string.Join(' ', ToneCapture.Options)} --audio-rate 22050 -o -";
        using ChildProcess pipe = _sdr.StartShell($"{demod} | {multimon} -q -a DTMF -t raw -");
        Assert.Equal("DTMF: 1\nDTMF: 5\nDTMF: 9\nDTMF: #\n", pipe.Finish().Succeeded().Output);
    }

    [Theory]
    [InlineData("demod")]
    [InlineData("record")]
    public void HeadEndsARadioQuietly(string command)
    {
        using ChildProcess pipe = _sdr.StartShell($"(\"$0\" {command} demo -s 240k -f 1008k -o -; echo $? >&2) | head -c 1000");
        ProcessResult result = pipe.Finish();
        Assert.Equal((1000, "0\n"), (result.OutputBytes.Length, result.Error));
    }

    public void Dispose() => _sdr.Dispose();

    private PlainWav Wav(string name) => PlainWav.Read(_sdr.Folder.PathOf(name));

    private byte[] WriteTone(double seconds)
    {
        byte[] capture = ToneCapture.Bytes(seconds, 1000);
        File.WriteAllBytes(_sdr.Folder.PathOf("in.cf32"), capture);
        return capture;
    }
}
