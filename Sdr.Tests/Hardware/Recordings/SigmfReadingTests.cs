using System.Text;
using Sdr.Hardware;
using Sdr.Hardware.Recordings;
using static Sdr.Tests.Support.Specimens;

namespace Sdr.Tests.Hardware.Recordings;

public sealed class SigmfReadingTests : IDisposable
{
    private static readonly byte[] Body = Samples(3000);
    private static readonly byte[] PlainMeta = Encoding.UTF8.GetBytes(Meta());

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Datatypes =>
    [..
        from domain in "cr"
        from type in "f32 f64 i32 i16 u32 u16".Split(' ').SelectMany(kind =>
            new[] { kind + "_le", kind + "_be" }).Concat(["i8", "u8"])
        select domain + type,
    ];

    [Theory]
    [MemberData(nameof(Datatypes))]
    public void EveryDatatypeGivesItsValues(string datatype)
    {
        double[] values = Values(1500);
        byte[] bytes = Encode(values, datatype[1..].Split('_')[0]);
        int width = bytes.Length / values.Length;
        if (datatype.EndsWith("_be", StringComparison.Ordinal))
            bytes = [.. bytes.Chunk(width).SelectMany(Enumerable.Reverse)];

        using var reader = RecordingReader.Open(_folder.PutSigmf(Meta(datatype), bytes));
        Sdr.Dsp.IqSpan samples = reader.Read();
        Assert.Equal(datatype[0] == 'c' ? (true, 1500) : (false, 3000), (reader.IsComplex, samples.Length));
        for (int k = 0; k < values.Length; k++)
        {
            float value = !reader.IsComplex ? samples.I[k] : (k % 2 == 0 ? samples.I : samples.Q)[k / 2];
            Assert.Equal(values[k], value, Math.Max(1e-7, Math.ScaleB(1, 1 - 8 * width)));
        }
        Assert.Empty(reader.Warnings);
    }

    [Theory]
    [InlineData("x.sigmf-meta", "x.sigmf-data", "x x. x.sigmf x.sigmf- x.sigmf-meta x.sigmf-data")]
    [InlineData("Ré 1.5.SIGMF-META", "Ré 1.5.Sigmf-Data", "Ré_1.5 Ré_1.5.SIGMF-META Ré_1.5.Sigmf-Data")]
    public void EitherFileOrTheStemOpensIt(string meta, string data, string names)
    {
        string[] paths = [_folder.Put(meta, PlainMeta), _folder.Put(data, Body)];
        foreach (string name in names.Split(' '))
        {
            using Recording recording = OpenFile(_folder.PathOf(name.Replace('_', ' ')));
            Assert.Equal((250e3, 1e8, 3000L), (recording.SampleRateHz, recording.CenterHz, recording.SampleCount));
            Assert.Equal(paths.Order(), recording.Paths.Order(), StringComparer.OrdinalIgnoreCase);
        }
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void MetadataMayBeInAnyUsualEncoding(string name, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(name);
        _folder.Put("x.sigmf-data", Body);
        using Recording recording = OpenFile(_folder.Put(
            "x.sigmf-meta", [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(Meta(global: "'$author':'Zoë',"))]));
        Assert.Equal("Zoë", Assert.Single(recording.Container.Details).Text);
    }

    [Theory]
    [InlineData(0, 1e8)]
    [InlineData(70_000, 1e8)]
    [InlineData(0, 5e6)]
    public void ReadsFollowTheCapturesAndSkipTheirHeaders(int offset, double centerHz)
    {
        string captures =
            $"{{'$sample_start':{offset},'$frequency':1e8,'$header_bytes':7,'$datetime':'2016-12-31T23:59:60.123456789012Z'}}," +
            $"{{'$sample_start':{offset + 1000},'$frequency':101e6,'$header_bytes':3}}," +
            $"{{'$sample_start':{offset + 2500},'$frequency':101e6,'$global_index':{offset + 25_000}}}";
        _folder.Put("radio.dat", [.. new byte[7], .. Body[..4000], .. new byte[3], .. Body[4000..], .. new byte[9]]);
        string meta = _folder.Put("radio.sigmf-meta", Encoding.UTF8.GetBytes(
            Meta(global: $"'$dataset':'radio.dat','$trailing_bytes':9,'$offset':{offset}", captures: captures)));

        foreach (string path in new[] { meta, _folder.PathOf("radio.dat") })
        {
            using Recording recording = OpenFile(path, new(CenterHz: centerHz == 1e8 ? null : centerHz));
            Assert.Equal(
                [new(1000, centerHz), new(1500, centerHz + 1e6), new(500, centerHz + 1e6, 22_500),
                    new SampleRead(0, centerHz + 1e6, IsEnd: true)],
                Enumerable.Range(0, 4).Select(_ => recording.Read(new byte[20_000], CancellationToken.None)));
            recording.Seek(999);
            Assert.Equal(centerHz, recording.CenterHz);
            Assert.Equal(Body[3996..], recording.ReadToEnd());
            Assert.Equal(new DateTimeOffset(2017, 1, 1, 0, 0, 0, default).AddTicks(2_234_568), recording.Segments[2].Time);
        }
    }

    [Fact]
    public void ChannelsAreSeparatedOrPairedUp()
    {
        string path = _folder.PutSigmf(Meta("ri16_le", "'$num_channels':2", captures: ""), Body);
        using Recording second = OpenFile(path, new(ChannelIndex: 1)), both = OpenFile(path, new(SampleFormat.Cs16));
        Assert.Equal(Body.Chunk(4).SelectMany(frame => frame[2..]), second.ReadToEnd());
        Assert.Equal(Body, both.ReadToEnd());
        Assert.Contains("from 0 to 1", Assert.Throws<SdrException>(() => OpenFile(path, new(ChannelIndex: 2))).Message);
    }

    [Theory]
    [InlineData("'$dataset':'../secret'", "leads outside")]
    [InlineData("'$dataset':'/secret'", "leads outside")]
    [InlineData("'$dataset':'..\\\\secret'", "leads outside")]
    [InlineData("'$dataset':'link'", "leads outside")]
    [InlineData("'$dataset':'through'", "leads outside")]
    [InlineData("'$dataset':'gone','$metadata_only':true", "metadata only")]
    [InlineData("'$num_channels':1025", "from 1 to 1024")]
    [InlineData("'$sample_rate':'2,4M'", "core:sample_rate must be a number")]
    [InlineData("'$sample_rate':null,'$sample_rate':0", "--rate")]
    [InlineData("'$datatype':'cf16_le'", "pass --format")]
    [InlineData("'$extensions':[{'name':'packed','version':'1.0.0','optional':false}]", "extension 'packed'")]
    [InlineData("'a':[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]", "more than 32 deep")]
    [InlineData("\n\n'a' 1", "line 3")]
    public void FaultyMetadataIsRefusedWithItsCause(string global, string cause)
    {
        Requires.Linux();
        Directory.CreateDirectory(_folder.PathOf("inner"));
        File.CreateSymbolicLink(_folder.PathOf("inner/link"), _folder.Put("secret", Body));
        Directory.CreateSymbolicLink(_folder.PathOf("inner/up"), "..");
        File.CreateSymbolicLink(_folder.PathOf("inner/through"), "up/secret");
        string path = _folder.PutSigmf(Meta(global: global), Body, "inner/x");
        Assert.Contains(cause, Assert.Throws<SdrException>(() => OpenFile(path)).Message);
    }

    [Fact]
    public void APairOfLinksIntoOneFolderIsOrdinary()
    {
        Requires.Linux();
        Directory.CreateDirectory(_folder.PathOf("store"));
        File.CreateSymbolicLink(_folder.PathOf("y.sigmf-meta"), _folder.PutSigmf(Meta(), Body, "store/x"));
        File.CreateSymbolicLink(_folder.PathOf("y.sigmf-data"), "store/x.sigmf-data");
        using Recording recording = OpenFile(_folder.PathOf("y"));
        Assert.Equal(Body, recording.ReadToEnd());
    }

    [Theory]
    [InlineData("a.sigmf", null)]
    [InlineData("a.sigmf.zip", null)]
    [InlineData("a.sigmf.gz", null)]
    [InlineData("a.sigmf.xz", "xz")]
    [InlineData("a.sigmf.bz2", "bzip2")]
    public void AnArchiveGivesAnyOfItsRecordings(string name, string? packer)
    {
        (string, byte[])[] files =
        [
            ("README", [65]), ("one/._one.sigmf-meta", [0, 5]), ("one/one.sigmf-data", Body), ("one/one.sigmf-meta", PlainMeta),
            ("../two.sigmf-meta", PlainMeta), ("../two.sigmf-data", Body[..400]),
        ];
        string path = _folder.Put(name, Path.GetExtension(name) switch
        {
            ".zip" => Zip(files),
            ".gz" => Gzip(Tar(files)),
            ".sigmf" => Tar(files),
            _ => Pack(packer!, Tar(files))
        });

        using Recording first = OpenFile(path), second = OpenFile(Path.Join(path, "two"));
        Assert.Equal((1e8, 3000L), (first.CenterHz, first.SampleCount));
        Assert.Equal(Body, first.ReadToEnd());
        Assert.Contains("2 recordings (one, two)", Assert.Single(first.Warnings));
        Assert.Equal(Body[..400], second.ReadToEnd());
    }

    [Fact]
    public void UrhsCompressedFileIsFloats()
    {
        byte[] floats = Samples(2000, "f32");
        using Recording recording = OpenFile(
            _folder.Put("RTL-SDR-20240305_140930-433_92MHz-1MSps.coco", Pack("bzip2", Tar(("tmp/tmpfile", floats)))));
        Assert.Equal((SampleFormat.Cf32, 1e6, 433.92e6), (recording.Format, recording.SampleRateHz, recording.CenterHz));
        Assert.Equal(floats, recording.ReadToEnd());
    }

    [Fact]
    public void ALargeCompressedFileSeeksBothWays()
    {
        byte[] body = [.. Body, .. new byte[9_000_000], .. Body];
        using Recording recording = OpenFile(
            _folder.Put("a.sigmf.gz", Gzip(Tar(("a.sigmf-meta", PlainMeta), ("a.sigmf-data", body)))));
        recording.Seek(body.Length / 4 - 3000);
        Assert.Equal(Body, recording.ReadToEnd());
        recording.Seek(0);
        Assert.True(body.AsSpan().SequenceEqual(recording.ReadToEnd(1 << 18)));
    }

    public void Dispose() => _folder.Dispose();

    private byte[] Pack(string program, byte[] bytes) =>
        ChildProcess.Run(Requires.Program(program, program == "xz" ? "xz-utils" : program), "-1c",
            _folder.Put("plain", bytes)).Succeeded().OutputBytes;
}
