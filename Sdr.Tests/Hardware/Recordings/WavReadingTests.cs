using Sdr.Hardware;
using Sdr.Hardware.Recordings;
using static Sdr.Tests.Support.Specimens;

namespace Sdr.Tests.Hardware.Recordings;

public sealed class WavReadingTests : IDisposable
{
    internal static readonly byte[] Body = Samples(3000);
    private static readonly byte[] List = Chunk("LIST", [.. "INFOISFT"u8, 1, 0, 0, 0, 65]);

    /// <summary>Each holds <see cref="Body"/> and nothing else. Those whose names end in "!" deserve a warning.</summary>
    internal static readonly Dictionary<string, byte[]> Oddities = new()
    {
        ["plain"] = Riff(Fmt(), Chunk("data", Body)),
        ["chunks after the data"] = Riff(Fmt(), Chunk("data", Body), List, Chunk("id3 ", new byte[31])),
        ["an unknown chunk after the data"] = Riff(Fmt(), Chunk("data", Body), Chunk("abcd", new byte[40])),
        ["an ID3v1 tag outside the RIFF"] = [.. Riff(Fmt(), Chunk("data", Body)), .. "TAG"u8, .. new byte[125]],
        ["an odd chunk"] = Riff(Fmt(), List, Chunk("data", Body)),
        ["an odd chunk with no pad"] = Riff(Fmt(), Chunk("note", new byte[5], pads: false), Chunk("data", Body)),
        ["streamed"] = [.. Chunk("RIFF", [.. "WAVE"u8], uint.MaxValue), .. Fmt(), .. Chunk("data", Body, uint.MaxValue)],
        ["streamed by sox"] = [.. Chunk("RIFF", [.. "WAVE"u8], 0x7FFFF024), .. Fmt(), .. Chunk("data", Body, 0x7FFFF000)],
        ["RF64"] = [.. Rf64(Body.Length), .. Body, .. List],
        ["many bodies"] = Riff([Fmt(), .. Body.Chunk(250).Select(body => Chunk("data", body))]),
        ["uneven bodies"] = Riff(
            [Fmt(), .. Body[..5002].Chunk(100).Concat(Body[5002..].Chunk(100)).Select(body => Chunk("data", body))]),
        ["sizes of zero!"] = [.. Chunk("RIFF", [.. "WAVE"u8], 0), .. Fmt(), .. Chunk("data", Body, 0)],
        ["a short size!"] = [.. Riff(Fmt(), Chunk("data", Body[..4000])), .. Body[4000..]],
        ["unfinished RF64!"] = [.. Rf64(0), .. Body],
        ["cut inside a sample!"] = Riff(Fmt(), Chunk("data", [.. Body, .. Body]))[..(44 + Body.Length + 3)],
    };

    private readonly TempFolder _folder = new();

    public static TheoryData<string> OddityNames => [.. Oddities.Keys];

    [Theory]
    [MemberData(nameof(OddityNames))]
    public void AnOddFileGivesExactlyItsSamplesFromDiskAndFromAPipe(string oddity)
    {
        using Recording file = OpenFile(_folder.Put("Señal grabada.WAV", Oddities[oddity])), pipe = OpenPipe(Oddities[oddity]);
        Assert.Equal((SampleFormat.Cs16, 250_000.0, 3000L), (file.Format, file.SampleRateHz, file.SampleCount));
        Assert.Equal(oddity.EndsWith('!') ? 1 : 0, file.Warnings.Count);
        Assert.Equal(Body, file.ReadToEnd());
        Assert.Equal(Body, pipe.ReadToEnd());
        file.Seek(1999);
        Assert.Equal(Body[(4 * 1999)..], file.ReadToEnd());
    }

    [Theory]
    [InlineData("u8", 1, 2, "cu8")]
    [InlineData("i16", 1, 1, "rs16")]
    [InlineData("i24", 1, 2, "cs24")]
    [InlineData("i32", 1, 2, "cs32")]
    [InlineData("f32", 3, 2, "cf32")]
    [InlineData("f64", 3, 1, "rf64")]
    public void EveryWidthIsReadPlainOrExtensible(string kind, ushort tag, int channels, string format)
    {
        foreach (bool isExtensible in new[] { false, true })
        {
            byte[] body = Samples(1000, kind);
            using Recording recording = OpenPipe(
                Riff(Fmt(body.Length / 250, channels, tag: tag, isExtensible: isExtensible), Chunk("data", body)));
            Assert.Equal(format, recording.Format.Name);
            Assert.Equal(body, recording.ReadToEnd());
            Assert.Empty(recording.Warnings);
        }
    }

    [Fact]
    public void FourChannelsAreTwoTuners()
    {
        using Recording second = OpenPipe(Riff(Fmt(channels: 4), Chunk("data", Body)), new(ChannelIndex: 1));
        Assert.Equal(Body.Chunk(8).SelectMany(frame => frame[4..]), second.ReadToEnd());
    }

    [Theory]
    [InlineData(68, "a_7100kHz.wav", 250)]
    [InlineData(164, "SDRuno_20240305_140930Z_7100kHz.wav", 250)]
    [InlineData(164, "SDRangel_2024-03-05T14_09_30_123.wav", 123)]
    public void BinaryAuxiBeatsTheNameUnlessItsTimeIsLocal(int size, string name, int milliseconds)
    {
        using Recording recording = OpenFile(_folder.Put(name, Riff(Fmt(), Auxi(4_000_000_000, size), Chunk("data", Body))));
        Assert.Equal(new Fact<double>(4e9, "the WAV auxi chunk"), recording.Facts.CenterHz);
        Assert.Equal(new DateTimeOffset(2024, 3, 5, 14, 9, 30, milliseconds, default), recording.StartTime);
    }

    [Theory]
    [InlineData("UTCSeconds=\"1709647770\"")]
    [InlineData("CurrentTimeUTC=\"05-03-2024 14:09:30\"")]
    public void XmlAuxiGivesCentreAndTime(string time)
    {
        using Recording recording = OpenPipe(Riff(Fmt(), XmlAuxi($"RadioCenterFreq=\"162550000\" {time}"), Chunk("data", Body)));
        Assert.Equal((162.55e6, new DateTimeOffset(2024, 3, 5, 14, 9, 30, default)), (recording.CenterHz, recording.StartTime));
    }

    [Fact]
    public void KiwiStampsGiveTheTrueRateOrShowALoss()
    {
        byte[] body = Samples(512 * 40);
        using Recording whole = OpenFile(
            _folder.Put("a.wav", Kiwi(body, k => k < 2 ? k * 777 : (604_799.5 + k * 512 / 12_001.25) % 604_800)));
        Assert.Equal(body, whole.ReadToEnd());
        Assert.StartsWith("12001.250 S/s", Assert.Single(whole.Container.Details).Text);

        using Recording broken = OpenFile(_folder.Put("b.wav", Kiwi(body, k => 1000 + k * 512 / 12e3 + (k > 20 ? 1.5 : 0))));
        Assert.Contains("1.50 s of samples are missing", Assert.Single(broken.Warnings));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AFilePast4GiBIsReadToItsLastSampleInLittleMemory(bool isRf64)
    {
        Requires.Linux();
        const long Hole = 50_000_000_000;
        long size = Hole + Body.Length;
        byte[] head = isRf64
            ? Rf64(size)
            : [.. Chunk("RIFF", [.. "WAVE"u8], size + 36 + List.Length), .. Fmt(), .. Chunk("data", [], size)];
        string path = _folder.PutSparse("big.wav", head, Hole, [.. Body, .. List]);

        long before = GC.GetAllocatedBytesForCurrentThread();
        using Recording recording = OpenFile(path);
        recording.Seek(Hole / 4);
        byte[] end = recording.ReadToEnd();
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        Assert.Equal(size / 4, recording.SampleCount);
        Assert.Equal(Body, end);
        Assert.Empty(recording.Warnings);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void SoundIsToldFromIq(int channels)
    {
        double[] sound =
            [.. Enumerable.Range(0, 8000).Select(k => 0.3 * Math.Sin(k / channels * (k % channels == 0 ? 0.058 : 0.131)))];
        using Recording audio = OpenPipe(Riff(Fmt(channels: channels, rateHz: 48_000), Chunk("data", Encode(sound, "i16"))));
        using Recording iq = OpenPipe(Riff(Fmt(rateHz: 48_000), Chunk("data", Body)));
        Assert.Contains("looks like audio", Assert.Single(audio.Warnings));
        Assert.Empty(iq.Warnings);
    }

    public void Dispose() => _folder.Dispose();
}
