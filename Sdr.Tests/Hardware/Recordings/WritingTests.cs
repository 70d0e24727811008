using System.Text.Json.Nodes;
using Sdr.Hardware;
using Sdr.Hardware.Recordings;
using Sdr.Hardware.Recordings.Writing;
using Sdr.Hardware.Streams;
using static Sdr.Tests.Support.Specimens;

namespace Sdr.Tests.Hardware.Recordings;

public sealed class WritingTests : IDisposable
{
    private static readonly byte[] Body = Samples(1000);
    private static readonly RecordingHeader Header = new(
        SampleFormat.Cs16, 10_000, 100e6, new DateTimeOffset(2024, 3, 5, 15, 9, 30, TimeSpan.FromHours(1)), "a \"radio\"");

    private readonly TempFolder _folder = new();

    [Fact]
    public void ARetuneOrALossStartsACaptureWithItsGlobalIndexAndTime()
    {
        WriteWithBreaks("x").Dispose();
        Assert.Equal(
            ["0 0 100000000 2024-03-05T14:09:30Z", "2000 2000 101000000 2024-03-05T14:09:30.2Z",
                "3000 8000 101000000 2024-03-05T14:09:30.8Z"],
            JsonNode.Parse(File.ReadAllText(_folder.PathOf("x.sigmf-meta")))!["captures"]!.AsArray()
                .Select(capture => $"{capture!["core:sample_start"]} {capture["core:global_index"]} " +
                    $"{capture["core:frequency"]} {capture["core:datetime"]}"));
        Assert.Equal(["x.sigmf-data", "x.sigmf-meta"], _folder.Names());
    }

    [Theory]
    [InlineData("x")]
    [InlineData("x.wav")]
    [InlineData("x.cs16")]
    public void EveryContainerReplaysItsBreaksBeforeItIsEvenFinished(string name)
    {
        using RecordingWriter writer = WriteWithBreaks(name);
        using Recording recording = OpenFile(writer.Path);
        Assert.Equal([(0, 100e6, 0), (2000, 101e6, 0), (3000L, 101e6, 5000L)],
            recording.Segments.Select(segment => (segment.Start, segment.CenterHz!.Value, segment.LostBefore)));
        Assert.Equal([.. Body, .. Body, .. Body, .. Body], recording.ReadToEnd());
        Assert.Equal((10_000.0, Header.StartTime, new HeardStation(100.3e6, "wfm")),
            (recording.SampleRateHz, recording.StartTime, recording.Segments[0].Station));
        Assert.Equal(name == "x" ? 0 : 1,
            writer.Warnings.Count(warning => warning.Contains($"{name}.sigmf-meta", StringComparison.Ordinal)));
    }

    [Fact]
    public void MetadataIsValidAgainstTheSchema()
    {
        string schema = Requires.Capture("sigmf-logo/sigmf-schema.json");
        Assert.SkipUnless(Directory.Exists("/usr/lib/python3/dist-packages/jsonschema"), "Needs Debian's python3-jsonschema.");
        WriteWithBreaks("a").Dispose();
        WriteWithBreaks("b.wav").Dispose();
        using var sdr = new SdrCommand();
        sdr.Run("convert", Requires.Capture("sigmf-logo/sigmf_logo.sigmf-meta"), "--start", "1", "-f", "9k", "--bandwidth", "5k",
            "-o", _folder.PathOf("c")).Succeeded();

        string[] files = Directory.GetFiles(_folder.Path, "*.sigmf-meta");
        const string Check = "import json, sys, jsonschema\nfor name in sys.argv[2:]: " +
            "jsonschema.validate(json.load(open(name)), json.load(open(sys.argv[1]))); print('valid')";
        Assert.Equal(
            "valid\nvalid\nvalid\n", ChildProcess.Run("/usr/bin/python3", ["-c", Check, schema, .. files]).Succeeded().Output);
    }

    [Theory]
    [InlineData("cu8", "u8")]
    [InlineData("cs8", "i8")]
    [InlineData("rs16", "i16")]
    [InlineData("cu16", "u16")]
    [InlineData("cs24", "i24")]
    [InlineData("cs32", "i32")]
    [InlineData("cf32", "f32")]
    [InlineData("cf64", "f64")]
    public void SoxReadsOurWavAsTheSameValues(string format, string kind)
    {
        double[] values = Values(1000);
        using (var writer = RecordingWriter.Create(
            _folder.PathOf("x.wav"), Header with { Format = SampleFormat.Find(format)!.Value }, force: false))
            writer.Write(Encode(values, kind), 100e6);

        Assert.Equal(values, ReadWithSox("x.wav"), (a, b) => Math.Abs(a - b) <= (kind.EndsWith('8') ? 1 / 128.0 : 1 / 32_768.0));
        using Recording recording = OpenFile(_folder.PathOf("x.wav"));
        Assert.Equal((100e6, Header.StartTime), (recording.CenterHz, recording.StartTime));
        Assert.Equal(["x.wav"], _folder.Names());
    }

    [Fact]
    public void AnOddNumberOfBytesIsPaddedAsRiffAsks()
    {
        RecordingHeader header = Header with { Format = new(SampleEncoding.U8, IsComplex: false) };
        using (var writer = RecordingWriter.Create(_folder.PathOf("x.wav"), header, force: false))
            writer.Write([1, 2, 3], 100e6);
        byte[] file = File.ReadAllBytes(_folder.PathOf("x.wav"));
        Assert.Equal(Chunk("data", [1, 2, 3]), file[^12..]);
        Assert.Equal(file.Length - 8, BitConverter.ToInt32(file, 4));
    }

    [Fact]
    public void ALargeWavBecomesRf64BeforeItIsFinished()
    {
        using var file = OutputFile.Create(_folder.PathOf("x.wav"), force: false);
        var wav = new WavOutput(file, SampleEncoding.S16, 2, 250_000, largestRiffBytes: 1000);
        wav.Write(Body.AsSpan(..400));
        Assert.Equal("WAVEfmt "u8, File.ReadAllBytes(file.Path).AsSpan(8..16));
        wav.Write(Body.AsSpan(400..));

        using Recording recording = OpenFile(_folder.PathOf("x.wav"));
        Assert.Equal("RF64", recording.Container.Kind);
        Assert.Equal(Body, recording.ReadToEnd());
        Assert.Equal(2000, ReadWithSox("x.wav").Length);
    }

    [Theory]
    [InlineData(12_001.084, 77_500)]
    [InlineData(10_000, 5.76e9)]
    public void WhatWavCannotHoldGoesBesideIt(double rateHz, double centerHz)
    {
        using (var writer = RecordingWriter.Create(_folder.PathOf("x.wav"), Header with { SampleRateHz = rateHz }, force: false))
            writer.Write(Body, centerHz);
        using (Recording recording = OpenFile(_folder.PathOf("x.wav")))
            Assert.Equal((rateHz, centerHz, 1000L), (recording.SampleRateHz, recording.CenterHz, recording.SampleCount));

        using (var writer = RecordingWriter.Create(_folder.PathOf("x.wav"), Header, force: true))
            writer.Write(Body, 100e6);
        Assert.Equal(["x.wav"], _folder.Names());
    }

    [Theory]
    [InlineData("x.sigmf-meta")]
    [InlineData("x.sigmf-data")]
    [InlineData("x.wav")]
    public void AnOlderFileOutlivesEverythingButForceAndASample(string name)
    {
        string path = _folder.Put(name, [1, 2, 3]);
        Assert.Contains("--force", Assert.Throws<SdrException>(() => RecordingWriter.Create(path, Header, force: false)).Message);
        RecordingWriter.Create(path, Header, force: true).Dispose();
        new AudioFileWriter(OutputFile.Create(path, force: true), 1, 48_000, SampleEncoding.S16).Discard();
        var staged = RecordingWriter.CreateStaged(OutputPlan.For(path, Header.Format), Header, force: true);
        staged.Write(Body, 100e6);
        staged.Discard();
        Assert.Equal([name], _folder.Names());
        Assert.Equal([1, 2, 3], File.ReadAllBytes(path));

        using var writer = RecordingWriter.Create(path, Header, force: true);
        writer.Write(Body, 100e6);
        using Recording recording = OpenFile(path);
        Assert.Equal(Body, recording.ReadToEnd());
    }

    [Fact]
    public void SoundOnDiskIsNeverMoreThanHalfASecondBehind()
    {
        using var writer =
            new AudioFileWriter(OutputFile.Create(_folder.PathOf("a.wav"), force: false), 2, 8000, SampleEncoding.S16);
        for (int block = 1; block <= 20; block++)
        {
            writer.Write(Body);
            Assert.InRange(PlainWav.Read(_folder.PathOf("a.wav")).Seconds, block / 8.0 - 0.5, block / 8.0);
        }
        writer.Dispose();
        Assert.Equal(40_000, ReadWithSox("a.wav").Length);
    }

    [Fact]
    public void AFifoGetsAWavStreamAndIsLeftInPlace()
    {
        string fifo = _folder.PathOf("a.wav");
        ChildProcess.Run(Requires.Program("mkfifo", "coreutils"), fifo).Succeeded();
        using var sox = new ChildProcess(Requires.Program("sox", "sox"), ["-t", "wav", fifo, "-t", "s16", "-"]);
        using (var writer = new AudioFileWriter(OutputFile.Create(fifo, force: false), 2, 8000, SampleEncoding.S16))
            writer.Write(Body);
        Assert.Equal(Body, sox.Finish().Succeeded().OutputBytes);
        Assert.Equal(0, new FileInfo(fifo).Length);
    }

    [Fact]
    public void AFullDiskIsNamed()
    {
        Requires.Linux();
        using var writer = RecordingWriter.Create("/dev/full", Header, force: false);
        Assert.StartsWith("The disk is full", Assert.Throws<SdrException>(() => writer.Write(Body, 100e6)).Message);
    }

    [Fact]
    public void WideningAndNarrowingBackRestoresEveryByte()
    {
        byte[] every = [.. Enumerable.Range(0, 256).Select(value => (byte)value)];
        foreach (SampleEncoding wider in Enum.GetValues<SampleEncoding>())
        {
            SampleConverter there = new(SampleEncoding.U8, wider), back = new(wider, SampleEncoding.U8);
            Assert.Equal(every, back.Convert(there.Convert(every)).ToArray());
            Assert.Equal(0, there.Rounded + there.Clipped + back.Rounded + back.Clipped);
        }
    }

    [Fact]
    public void NarrowingRoundsAndClipsAndCountsBoth()
    {
        var converter = new SampleConverter(SampleEncoding.F32, SampleEncoding.S16);
        byte[] shorts = converter.Convert(Encode([0.5, -1, 0.1, 1, 3, double.NegativeInfinity, double.NaN], "f32")).ToArray();
        Assert.Equal(Words(16_384, 0x8000, 3277, 32_767, 32_767, 0x8000, 0), shorts);
        Assert.Equal(3, converter.Clipped);
        Assert.True(converter.Rounded >= 2);
    }

    [Fact]
    public void TheDefaultNameIsInUtc() =>
        Assert.Equal("sdr_20240305_140930Z_100300000Hz", RecordingWriter.DefaultName(Header.StartTime!.Value, 100.3e6));

    public void Dispose() => _folder.Dispose();

    private RecordingWriter WriteWithBreaks(string name)
    {
        var writer = RecordingWriter.Create(
            _folder.PathOf(name), Header with { Station = new(100.3e6, "wfm") }, force: false);
        writer.Write(Body, 100e6);
        writer.Write(Body, 100e6);
        writer.Write(Body, 101e6);
        writer.Write([], 101e6, lostSamples: 1000);
        writer.Write(Body, 101e6, lostSamples: 4000);
        return writer;
    }

    private double[] ReadWithSox(string name)
    {
        ProcessResult result = ChildProcess.Run(
            Requires.Program("sox", "sox"), _folder.PathOf(name), "-t", "f64", "-").Succeeded();
        Assert.Equal("", result.Error);
        return System.Runtime.InteropServices.MemoryMarshal.Cast<byte, double>(result.OutputBytes).ToArray();
    }
}
