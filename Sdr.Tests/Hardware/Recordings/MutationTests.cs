using System.Text;
using Sdr.Hardware;
using Sdr.Hardware.Recordings;
using static Sdr.Tests.Support.Specimens;

namespace Sdr.Tests.Hardware.Recordings;

/// <summary>Damaged files either open or give a clean error, and never anything else.</summary>
public sealed class MutationTests : IDisposable
{
    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("SDR_MUTATIONS") ?? "250", null);
    private static readonly byte[] Body = Samples(600);

    private static readonly byte[] RichMeta = Encoding.UTF8.GetBytes(Meta(
        global: "'$num_channels':2,'$offset':10,'$trailing_bytes':4,'$hw':'a\\u00e9'," +
            "'$extensions':[{'name':'sdr','optional':true}]",
        captures: "{'$sample_start':20,'$frequency':1e8,'$datetime':'2024-03-05T14:09:30.5Z','$header_bytes':8}," +
            "{'$sample_start':90,'$global_index':500,'$header_bytes':4,'sdr:station_frequency':1e8}",
        annotations: "{'$sample_start':30,'$sample_count':40,'$freq_lower_edge':1,'$freq_upper_edge':2,'x':{'y':[1]}}"));

    private static readonly Dictionary<string, Func<byte[]>> Originals = new()
    {
        ["auxi.wav"] = () =>
            Riff(Fmt(24, isExtensible: true), Auxi(7_100_000, 68), Chunk("data", Body), Chunk("LIST", new byte[9])),
        ["xml.wav"] = () =>
            Riff(Fmt(rateHz: 48_000), XmlAuxi("RadioCenterFreq=\"1\" UTCSeconds=\"1709647770\""), Chunk("data", Body)),
        ["rf64.wav"] = () =>
            [.. Rf64(Body.Length), .. Body, .. Chunk("sdr ", [.. BitConverter.GetBytes(1e8), .. "wfm\0\0\0\0\0"u8])],
        ["kiwi.wav"] = () => Kiwi(Samples(512 * 12), k => 100 + k * 512 / 12e3),
        ["a.sdriq"] = () => Sdriq(Body),
        ["x.sigmf-meta"] = () => RichMeta,
        ["a.sigmf"] = () => Tar(("a/a.sigmf-meta", RichMeta), ("a/a.sigmf-data", Body)),
        ["a.sigmf.gz"] = () => Gzip(Tar(("a.sigmf-meta", RichMeta), ("a.sigmf-data", Body))),
        ["a.sigmf.zip"] = () => Zip(("a.sigmf-meta", RichMeta), ("a.sigmf-data", Body)),
    };

    private static readonly string[] Awkward =
        ["\0\0\0\0", "\u00FF\u00FF\u00FF\u00FF", "\u00FF\u00FF\u00FF\u007F", "data", "-1", "e99", "e12", "99999999999", "null",
            "[]", "\\ud800", "0"];

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Names => [.. Originals.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AMutatedFileOpensOrFailsCleanly(string name)
    {
        _folder.Put("x.sigmf-data", Body);
        byte[] original = Originals[name]();
        int opened = 0;
        for (int seed = 0; seed < Rounds; seed++)
        {
            byte[] mutant = Mutate(original, new Random(seed), isText: name == "x.sigmf-meta");
            try
            {
                using Recording recording = name.EndsWith(".wav", StringComparison.Ordinal) && seed % 4 == 0
                    ? OpenPipe(mutant)
                    : OpenFile(_folder.Put(name, mutant));
                Assert.InRange(recording.ReadToEnd().Length, 1, Math.Max(mutant.Length, 20 * Body.Length));
                opened++;
            }
            catch (Exception failure)
            {
                Assert.True(failure is SdrException && failure.Message.Split('\n').Length <= 3, $"Seed {seed}: {failure}");
            }
        }
        Assert.InRange(opened, 1, Rounds - 1);
    }

    [Fact]
    public void AMutatedNameNeverThrows()
    {
        string[] names = ["gqrx_20240305_140930_100100000_2400000_fc.raw", "A-20240305_140930-433_92MHz-2MSps.complex",
            "05-Mar-2024 140930.012 1,5MHz.wav", "20240305T140930Z_7100000_iq.wav"];
        for (int seed = 0; seed < 8 * Rounds; seed++)
        {
            string name = Encoding.Latin1.GetString(
                Mutate(Encoding.Latin1.GetBytes(names[seed % names.Length]), new Random(seed), isText: true));
            Assert.InRange(
                Sdr.Hardware.Recordings.Formats.Names.FileName.Read(name, isRaw: true).Facts.SampleRateHz?.Value ?? 1, 1, 1e12);
        }
    }

    public void Dispose() => _folder.Dispose();

    private static byte[] Mutate(byte[] original, Random random, bool isText)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            // Headers are at the start, and a zip's at the end.
            int at = isText ? random.Next(bytes.Count) : (int)(bytes.Count * Math.Pow(random.NextDouble(), 4));
            at = !isText && random.Next(4) == 0 ? bytes.Count - 1 - at : at;
            byte[] word = Encoding.Latin1.GetBytes(Awkward[random.Next(Awkward.Length)]);
            int kind = random.Next(10);
            if (kind == 0)
                bytes.RemoveRange(at, bytes.Count - at);
            else if (kind < 4)
                bytes[at] = (byte)(isText ? random.Next('0', '9' + 1) : random.Next(256));
            else if (kind < 6 || (isText && kind < 9))
                bytes.InsertRange(at, word);
            else
                word.AsSpan(0, Math.Min(word.Length, bytes.Count - at)).CopyTo(
                    System.Runtime.InteropServices.CollectionsMarshal.AsSpan(bytes)[at..]);
        }
        return [.. bytes];
    }
}
