using System.Globalization;
using System.IO.Pipes;
using Sdr.Hardware;
using Sdr.Hardware.Recordings;
using Sdr.Hardware.Recordings.Formats.Names;
using static Sdr.Tests.Support.Specimens;

namespace Sdr.Tests.Hardware.Recordings;

public sealed class RawReadingTests : IDisposable
{
    private const string Utc = "2024-03-05 14:09:30Z", Local = "2024-03-05 14:09:30";

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("SDRSharp_20240305_140930Z_100100000Hz_IQ.wav", null, null, 100.1e6, Utc)]
    [InlineData("SDRSharp_20240305_140930Z_100100kHz.wav", null, null, 100.1e6, Local)]
    [InlineData("HDSDR_20240305_140930Z_1130kHz_RF.wav", null, null, 1130e3, Utc)]
    [InlineData("SDRuno_20240305_140930Z_7100kHz.wav", null, null, 7100e3, Utc)]
    [InlineData("SDRconnect_IQ_20240305_140930_800000HZ.wav", null, null, 800e3, Local)]
    [InlineData("05-Mar-2024 140930.012 162.550MHz.wav", null, null, 162.55e6, Local + ".012")]
    [InlineData("05-Mar-2024 140930.000 162,550MHz.wav", null, null, 162.55e6, Local)]
    [InlineData("baseband_100100000Hz_14-09-30_05-03-2024.wav", null, null, 100.1e6, Local)]
    [InlineData("HackRF_20240305_140930Z_100100kHz_IQ.wav", null, null, 100.1e6, Local)]
    [InlineData("20240305T140930Z_7100000_iq.wav", null, null, 7100e3, Utc)]
    [InlineData("gqrx_20240305_140930_100100000_2400000_fc.raw", "cf32", 2.4e6, 100.1e6, Utc)]
    [InlineData("GQRX_20240305_140930_100100000_2400000_FC.RAW", "cf32", 2.4e6, 100.1e6, Utc)]
    [InlineData("g001_433.92M_250k.cu8", "cu8", 250e3, 433.92e6, null)]
    [InlineData("G001_868M_1024K.CS16", "cs16", 1024e3, 868e6, null)]
    [InlineData("door_cs8_1.2GHz_2.5Msps.data", "cs8", 2.5e6, 1.2e9, null)]
    [InlineData("HackRF-20240305_140930-433_92MHz-2MSps-2MHz.complex16s", "cs8", 2e6, 433.92e6, Local)]
    [InlineData("RTL-SDR-20240305_140930-1_09GHz-250KSps.complex32u", "cu16", 250e3, 1.09e9, Local)]
    [InlineData("remote1_433MHz.complex", "cf32", null, 433e6, null)]
    [InlineData("rx.2024-03-05T14_09_30_123.sdriq", null, null, null, "2024-03-05 14:09:30.123Z")]
    [InlineData("sdr_20240305_140930Z_100300000Hz.cfile", "cf32", null, 100.3e6, Utc)]
    [InlineData("2024-03-05_14-09-30_1024000SPS_137900000Hz.s16", "cs16", 1024e3, 137.9e6, Utc)]
    [InlineData("2024-03-05_14-09-30-250_6000000SPS_1701300000Hz.f32", "cf32", 6e6, 1701.3e6, "2024-03-05 14:09:30.250Z")]
    [InlineData("2024-03-05_14-09-30_1024000sps_137900000hz.u8", "cu8", 1024e3, 137.9e6, Utc)]
    [InlineData("NOAA 18 1024000SPS_137912500Hz (1).s8", "cs8", 1024e3, 137.9125e6, null)]
    [InlineData("2024-03-05_14-09-30_48000SPS_455000Hz.rs16", "rs16", 48e3, 455e3, Utc)]
    [InlineData("if_48000sps_455000Hz.s16", "rs16", 48e3, 455e3, null)]
    [InlineData("name-f4.339200e+08-s2.000000e+06-t20240305140930.cfile", "cf32", 2e6, 433.92e6, Local)]
    [InlineData("door_s2.5e5_f8.683e8.cfile", "cf32", 250e3, 868.3e6, null)]
    [InlineData("x_433.92e6Hz_2.4e6sps.cu8", "cu8", 2.4e6, 433.92e6, null)]
    [InlineData("fc1090MHz_fs2MHz_bw1.75MHz.cs8", "cs8", 2e6, 1090e6, null)]
    [InlineData("fc=693k_rate=0.25M.cs16", "cs16", 250e3, 693e3, null)]
    [InlineData("3f2e9_12e4a.cu8", "cu8", null, null, null)]
    [InlineData("sigdigger_20240305_140930Z_2400000_145500000_float32_iq.raw", "cf32", 2.4e6, 145.5e6, Utc)]
    [InlineData("sigdigger_250000_7100000_float32_iq (copy).raw", "cf32", 250e3, 7.1e6, null)]
    [InlineData("contest 40m 2024.s16", "rs16", null, null, null)]
    [InlineData("take2kilo_20241399_140930Z.fc64", "cf64", null, null, null)]
    public void ANameGivesItsFacts(string name, string? format, double? rateHz, double? centerHz, string? time)
    {
        var read = FileName.Read(name, isRaw: !name.EndsWith(".wav", StringComparison.Ordinal));
        Assert.Equal((format, rateHz, centerHz),
            (read.Facts.Format?.Value.Name, read.Facts.SampleRateHz?.Value, read.Facts.CenterHz?.Value));
        Assert.Equal(time is null ? null : DateTimeOffset.Parse(time, CultureInfo.InvariantCulture), read.Facts.StartTime?.Value);
        Assert.Equal(time?.EndsWith('Z'), !read.Facts.StartTime?.Origin.Contains("local", StringComparison.Ordinal));
        Assert.Equal((false, null, null), (read.SaysAudio, read.CenterWarning, read.RateWarning));
    }

    [Theory]
    [InlineData("SDRSharp_20240305_140930Z_100100000Hz_AF.wav")]
    [InlineData("audio_100100000Hz_14-09-30_05-03-2024.wav")]
    [InlineData("20240305T140930Z_7100000_usb.wav")]
    [InlineData("gqrx_20240305_140930_100100000.wav")]
    [InlineData("g001_433.92M_250k.am.s16")]
    public void ANameCanSayAudio(string name) => Assert.True(FileName.Read(name, isRaw: false).SaysAudio);

    [Fact]
    public void AnAmbiguousNameWarnsUnlessAFlagSettlesIt()
    {
        string path = _folder.Put("fm_98.9M_100.1M.cs16", Samples(2000));
        using Recording doubtful = OpenFile(path, new(SampleRateHz: 2.4e6)),
            settled = OpenFile(path, new(SampleRateHz: 2.4e6, CenterHz: 98.9e6));
        Assert.Contains("both 100.1M and 98.9M", Assert.Single(doubtful.Warnings));
        Assert.Empty(settled.Warnings);
    }

    [Theory]
    [InlineData("x_2.048MHz.cs16", null)]
    [InlineData("fm_98.9M_2.048M.cs16", 98.9e6)]
    [InlineData("fm_2048kHz_98.9M.cs16", 98.9e6)]
    [InlineData("g001_2.048M_2048k.cs16", 2.048e6)]
    [InlineData("sdr_20240305_140930Z_2048000Hz.cs16", 2.048e6)]
    public void TheRateInANameIsNotTheCentre(string name, double? centerHz)
    {
        using Recording recording = OpenFile(_folder.Put(name, Samples(2000)), new(SampleRateHz: 2.048e6));
        Assert.Equal(centerHz, recording.Facts.CenterHz?.Value);
        Assert.Equal(centerHz is null, recording.Warnings.Any(warning => warning.Contains("--center", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("x.bin")]
    [InlineData("x.cu8")]
    public void AGuessedRateReadsAsAGuess(string name)
    {
        string message = Assert.Throws<SdrException>(() => OpenFile(_folder.Put(name, Samples(6000, "u8")))).Message;
        Assert.Contains("As a guess only: rtl_sdr's default is 2.048M", message);
        Assert.DoesNotContain("--rate 2", message);
    }

    [Theory]
    [InlineData("i8", "cs8")]
    [InlineData("u8", "cu8")]
    [InlineData("i16", "cs16")]
    [InlineData("u16", "cu16")]
    [InlineData("i32", "cs32")]
    public void NoiseOfAFewStepsKeepsItsType(string kind, string format)
    {
        var random = new Random(2);
        double step = Math.ScaleB(1, 1 - int.Parse(kind[1..], null));
        foreach (double steps in new[] { 0.3, 0.5, 1, 3, 10, 30 })
        {
            foreach (double dcSteps in new[] { 0, 0.5, -2, 5 })
            {
                double[] values = [.. Enumerable.Range(0, 8000).Select(_ =>
                    step * (
                        dcSteps + 0.5 + 2 * steps * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5)))];
                using Recording recording = OpenFile(_folder.Put($"quiet_250k.{format}", Encode(values, kind)));
                Assert.True(recording.Warnings.Count == 0, $"{steps} steps about {dcSteps}: {string.Concat(recording.Warnings)}");
            }
        }
    }

    [Theory]
    [InlineData("u8", "cu8", 0.02, 0.3, 0.85)]
    [InlineData("i8", "cs8", 0.02, 0.3, 0.85)]
    [InlineData("i16", "cs16", 0.002, 0.05, 0.85)]
    [InlineData("f32", "cf32", 1e-4, 0.3, 900.0)]
    [InlineData("f64", "cf64", 1e-4, 0.3, 900.0)]
    public void SamplesAreRecognisedAndAWrongTypeIsNoticed(string kind, string format, params double[] amplitudes)
    {
        foreach (double amplitude in amplitudes)
        {
            string path = _folder.Put("capture.bin", Encode(Values(6000, amplitude), kind));
            Assert.Contains($"pass --format {format} and --rate", Assert.Throws<SdrException>(() => OpenFile(path)).Message);
            foreach (string stated in new[] { "cu8", "cs8", "cs16", "cf32" })
            {
                using Recording recording = OpenFile(path, new(SampleFormat.Find(stated), 1e6));
                Assert.True(recording.Warnings.Any(warning => warning.EndsWith(
                    $"--format {format}.", StringComparison.Ordinal)) == (stated != format), $"{stated} at {amplitude}");
            }
        }
    }

    [Fact]
    public void TheTypeIsJudgedWhereTheFileIsNotSilent()
    {
        string path = _folder.Put("gated.bin", [.. Samples(2000, "f32"), .. new byte[1_000_000]]);
        Assert.Contains("pass --format cf32", Assert.Throws<SdrException>(() => OpenFile(path)).Message);
        using Recording recording = OpenFile(path, new(SampleFormat.Cs16, 1e6));
        Assert.EndsWith("try --format cf32.", Assert.Single(recording.Warnings));
    }

    [Theory]
    [InlineData("u8", "cu8")]
    [InlineData("i8", "cs8")]
    [InlineData("i16", "cs16")]
    [InlineData("i32", "cs32")]
    [InlineData("f32", "cf32")]
    public void NoSignalOfTheRightTypeIsDoubted(string kind, string format)
    {
        SampleEncoding encoding = SampleFormat.Find(format)!.Value.Encoding;
        var doubted = new List<string>();
        var random = new Random(5);
        for (int trial = 0; trial < 400; trial++)
        {
            // A carrier that is often at the centre, and noise, each from a whisper to overload.
            double tone = 2 * Math.Pow(10, -3 * random.NextDouble()), noise = 2 * Math.Pow(10, -4 * random.NextDouble());
            double step = trial % 3 == 0 ? 0 : 3 * random.NextDouble(), phase = 7 * random.NextDouble();
            double[] values = [.. Enumerable.Range(0, SampleProbe.ProbeBytes * 8 / int.Parse(kind[1..], null)).Select(k =>
                Math.Clamp(tone * Math.Cos(phase + step * (k / 2) - k % 2 * Math.PI / 2)
                    + noise * (random.NextDouble() - random.NextDouble()), -1, 0.9999))];
            byte[] bytes = Encode(values, kind);
            if (SampleProbe.Contradicts(bytes, encoding))
                doubted.Add($"{tone:G3} {noise:G3} {step:G3}: {SampleProbe.Guess(bytes, out _)}");
        }
        Assert.True(doubted.Count == 0, string.Join('\n', doubted));
    }

    [Theory]
    [InlineData(16, 1_709_647_770_123, 123)]
    [InlineData(24, 1_709_647_770, 0)]
    public void SdriqIsReadAtFullScale(int bits, long stamp, int milliseconds)
    {
        double[] values = Values(2000);
        byte[] samples = bits == 16 ? Encode(values, "i16") : Encode([.. values.Select(value => value / 256)], "i32");
        using var reader = RecordingReader.Open(_folder.Put("any name", Sdriq(samples, bits, stamp)));
        Assert.Equal((250e3, 5.76e9, 2000L), (reader.SampleRateHz, reader.CenterHz, reader.SampleCount));
        Assert.Equal(new DateTimeOffset(2024, 3, 5, 14, 9, 30, milliseconds, default), reader.StartTime);
        reader.Position = 1234;
        Assert.Equal(values[2469], reader.Read(1).Q[0], Math.ScaleB(1, 1 - bits));
    }

    [Fact]
    public void ALongPipeLosesNothingAndOnlySeeksForwards()
    {
        byte[] body = new byte[10_000_001];
        new Random(1).NextBytes(body);
        using Recording recording = OpenPipe(body, new(SampleFormat.Cu8, 1e6), pieceBytes: 65_521);
        recording.Seek(500);
        Assert.True(body.AsSpan(1000..^1).SequenceEqual(recording.ReadToEnd(1 << 17)));
        recording.Seek(0);
        Assert.Contains("it is a pipe", Assert.Throws<SdrException>(() => recording.ReadToEnd()).Message);
    }

    [Fact]
    public void AWaitForAPipeCanBeCancelledAndResumed()
    {
        byte[] body = Samples(1000);
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        writer.Write(body);
        using var recording = Recording.OpenStream(
            new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle), new(SampleFormat.Cs16, 1e6),
                CancellationToken.None);
        recording.Seek(1000);
        using var stop = new CancellationTokenSource(20);
        Assert.Throws<OperationCanceledException>(() => recording.Read(new byte[400], stop.Token));

        writer.Write(body);
        Assert.Equal(100, recording.Read(new byte[400], CancellationToken.None).SampleCount);
    }

    public void Dispose() => _folder.Dispose();
}
