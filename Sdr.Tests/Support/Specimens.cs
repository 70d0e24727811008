using System.Formats.Tar;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Sdr.Hardware.Recordings;

namespace Sdr.Tests.Support;

/// <summary>Synthetic files built byte by byte from the formats' descriptions, without the product's writers.</summary>
internal static class Specimens
{
    /// <summary>A tone in noise, as I and Q in turn, within ±1.</summary>
    public static double[] Values(int samples, double amplitude = 0.3, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, 2 * samples).Select(k =>
            amplitude * (0.9 * Math.Cos(0.7 * (k / 2) - k % 2 * Math.PI / 2) + 0.2 * random.NextDouble() - 0.1))];
    }

    /// <summary>Little-endian numbers of a kind such as <c>u8</c>, <c>i16</c> or <c>f32</c>.</summary>
    public static byte[] Encode(double[] values, string kind)
    {
        int bits = int.Parse(kind[1..], null);
        return [.. values.SelectMany(value => kind switch
        {
            "f32" => BitConverter.GetBytes((float)value),
            "f64" => BitConverter.GetBytes(value),
            _ => BitConverter.GetBytes((long)Math.Floor(Math.ScaleB(value + (kind[0] == 'u' ? 1 : 0), bits - 1)))[..(bits / 8)],
        })];
    }

    public static byte[] Samples(int count, string kind = "i16", int seed = 1) => Encode(Values(count, seed: seed), kind);

    public static byte[] Words(params ushort[] words) => MemoryMarshal.AsBytes<ushort>(words).ToArray();

    public static byte[] Chunk(string id, byte[] body, long? statedSize = null, bool pads = true) =>
        [.. Encoding.ASCII.GetBytes(id), .. BitConverter.GetBytes((uint)(statedSize ?? body.Length)), .. body,
            .. new byte[pads ? body.Length % 2 : 0]];

    public static byte[] Fmt(int bits = 16, int channels = 2, int rateHz = 250_000, ushort tag = 1, bool isExtensible = false) =>
        Chunk("fmt ",
    [
        .. Words(isExtensible ? (ushort)0xFFFE : tag, (ushort)channels), .. BitConverter.GetBytes(rateHz),
        .. BitConverter.GetBytes(rateHz * channels * bits / 8), .. Words((ushort)(channels * bits / 8), (ushort)bits),
        .. isExtensible ? Words(22, (ushort)(bits - 4), 3, 0, tag, 0, 0, 0x10, 0x80, 0xAA00, 0x3800, 0x719B) : [],
    ]);

    public static byte[] Riff(params byte[][] chunks) =>
        Chunk("RIFF", [.. "WAVE"u8, .. chunks.SelectMany(chunk => chunk)], pads: false);

    /// <summary>The header of an RF64 file of 16-bit I/Q.</summary>
    public static byte[] Rf64(long dataBytes) =>
    [
        .. Chunk("RF64", [.. "WAVE"u8], uint.MaxValue),
        .. Chunk("ds64", [.. BitConverter.GetBytes(dataBytes + 72), .. BitConverter.GetBytes(dataBytes),
            .. BitConverter.GetBytes(dataBytes / 4), 0, 0, 0, 0]),
        .. Fmt(), .. Chunk("data", [], uint.MaxValue),
    ];

    /// <summary>Starts at 2024-03-05 14:09:30.250.</summary>
    public static byte[] Auxi(uint centerHz, int size = 164) =>
        Chunk("auxi", [.. Words(2024, 3, 2, 5, 14, 9, 30, 250), .. new byte[16], .. BitConverter.GetBytes(centerHz),
            .. new byte[size - 36]]);

    public static byte[] XmlAuxi(string attributes) =>
        Chunk("auxi",
            Encoding.Unicode.GetBytes($"<?xml version=\"1.0\"?><SDR-XML-Root><Definition {attributes} /></SDR-XML-Root>\0"));

    /// <summary>Bodies of 512 samples at 12 kS/s, each after its stamp.</summary>
    public static byte[] Kiwi(byte[] samples, Func<int, double> stampSeconds) =>
        Riff([Fmt(rateHz: 12_000), .. samples.Chunk(2048).Select((body, k) => (byte[])
    [
        .. Chunk("kiwi",
            [0, 0, .. BitConverter.GetBytes((uint)stampSeconds(k)), .. BitConverter.GetBytes((uint)(stampSeconds(k) % 1 * 1e9))]),
        .. Chunk("data", body),
    ])]);

    public static byte[] Sdriq(byte[] samples, int bits = 16, long stamp = 1_709_647_770_123)
    {
        byte[] header = [.. BitConverter.GetBytes(250_000), .. BitConverter.GetBytes(5_760_000_000),
            .. BitConverter.GetBytes(stamp), .. BitConverter.GetBytes((long)bits)];
        return [.. header, .. BitConverter.GetBytes(Crc32.HashToUInt32(header)), .. samples];
    }

    /// <summary>SigMF metadata at 250 kS/s. In the parts given, ' stands for " and $ for <c>core:</c>.</summary>
    public static string Meta(string datatype = "ci16_le", string global = "",
        string captures = "{'$sample_start':0,'$frequency':1e8}", string annotations = "") =>
        ($"{{'global':{{'$datatype':'{datatype}','$version':'1.2.5','$sample_rate':250000{(global.Length > 0 ? "," : "")}" +
            $"{global}}},\n'captures':[{captures}],\n'annotations':[{annotations}]}}")
            .Replace('\'', '"').Replace("$", "core:", StringComparison.Ordinal);

    public static byte[] Tar(params (string Name, byte[] Bytes)[] files)
    {
        using var archive = new MemoryStream();
        using (var tar = new TarWriter(archive, TarEntryFormat.Pax))
        {
            foreach ((string name, byte[] bytes) in files)
                tar.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, name)
                {
                    DataStream = new MemoryStream(bytes),
                    ModificationTime = DateTimeOffset.UnixEpoch
                });
        }
        return archive.ToArray();
    }

    public static byte[] Zip(params (string Name, byte[] Bytes)[] files)
    {
        using var archive = new MemoryStream();
        using (var zip = new ZipArchive(archive, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] bytes) in files)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(bytes);
            }
        }
        return archive.ToArray();
    }

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    public static string Put(this TempFolder folder, string name, byte[] bytes)
    {
        File.WriteAllBytes(folder.PathOf(name), bytes);
        return folder.PathOf(name);
    }

    /// <summary>Gives the path of the metadata.</summary>
    public static string PutSigmf(this TempFolder folder, string meta, byte[] data, string stem = "x")
    {
        folder.Put(stem + ".sigmf-data", data);
        return folder.Put(stem + ".sigmf-meta", Encoding.UTF8.GetBytes(meta));
    }

    /// <summary>A file that is mostly a hole, and so takes no room.</summary>
    public static string PutSparse(this TempFolder folder, string name, byte[] head, long holeBytes, byte[] tail)
    {
        using FileStream file = File.Create(folder.PathOf(name));
        file.Write(head);
        file.Position += holeBytes;
        file.Write(tail);
        return file.Name;
    }

    public static string[] Names(this TempFolder folder) =>
        [.. Directory.GetFiles(folder.Path).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    /// <summary>Everything that is left, through a buffer whose size suits no sample.</summary>
    public static byte[] ReadToEnd(this Recording recording, int bufferBytes = 4099)
    {
        using var all = new MemoryStream();
        byte[] buffer = new byte[bufferBytes];
        while (recording.Read(buffer, CancellationToken.None) is { IsEnd: false } read)
            all.Write(buffer, 0, read.SampleCount * recording.Format.BytesPerSample);
        return all.ToArray();
    }

    public static Recording OpenFile(string path, RecordingOverrides? overrides = null) =>
        Recording.Open(path, overrides, CancellationToken.None);

    /// <summary>Reads bytes as a pipe gives them: in order, and a few at a time.</summary>
    public static Recording OpenPipe(byte[] bytes, RecordingOverrides? overrides = null, int pieceBytes = 1021) =>
        Recording.OpenStream(new Trickle(bytes, pieceBytes), overrides, CancellationToken.None);

    private sealed class Trickle(byte[] bytes, int pieceBytes) : MemoryStream(bytes)
    {
        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, pieceBytes));
    }
}
