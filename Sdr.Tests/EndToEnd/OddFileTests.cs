using System.Text;
using Sdr.Tests.Hardware.Recordings;
using static Sdr.Tests.Support.Specimens;

namespace Sdr.Tests.EndToEnd;

/// <summary>Other programs' files, with their quirks, give the real executable exactly their samples.</summary>
public sealed class OddFileTests : IDisposable
{
    private static readonly byte[] Body = WavReadingTests.Body;

    private readonly SdrCommand _sdr = new();

    [Theory]
    [InlineData("chunks after the data")]
    [InlineData("an odd chunk")]
    [InlineData("streamed")]
    [InlineData("RF64")]
    [InlineData("uneven bodies")]
    [InlineData("sizes of zero!")]
    [InlineData("a short size!")]
    [InlineData("cut inside a sample!")]
    public void AnOddWav(string oddity)
    {
        ProcessResult result = AssertGivesBody(_sdr.Folder.Put("Señal grabada.WAV", WavReadingTests.Oddities[oddity]));
        Assert.Equal(oddity.EndsWith('!'), result.Error.StartsWith("Warning", StringComparison.Ordinal));
    }

    [Fact]
    public void AWavWhoseSizesWrappedPast4GiB()
    {
        Requires.Linux();
        const long Hole = 5_000_000_000;
        long size = Hole + Body.Length;
        byte[] head = [.. Chunk("RIFF", [.. "WAVE"u8], size + 36), .. Fmt(), .. Chunk("data", [], size)];
        AssertGivesBody(_sdr.Folder.PutSparse("big.wav", head, Hole, Body), "--start", "5000");
    }

    [Fact]
    public void ABigEndianNonConformingDatasetWithMetadataInUtf16()
    {
        byte[] swapped = [.. Body.Chunk(2).SelectMany(Enumerable.Reverse)];
        _sdr.Folder.Put("radio.dat", [.. new byte[7], .. swapped[..4000], .. new byte[3], .. swapped[4000..], .. new byte[9]]);
        string meta = Meta("ci16_be", "'$dataset':'radio.dat','$trailing_bytes':9",
            "{'$sample_start':0,'$header_bytes':7},{'$sample_start':1000,'$header_bytes':3}");
        _sdr.Folder.Put("Ré 1.SIGMF-META", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(meta)]);
        AssertGivesBody("Ré 1");
    }

    [Fact]
    public void TheSecondChannelOfACompressedArchive()
    {
        byte[] frames = [.. Body.Chunk(4).SelectMany(sample => (byte[])[0, 0, 0, 0, .. sample])];
        byte[] meta = Encoding.UTF8.GetBytes(Meta(global: "'$num_channels':2"));
        _sdr.Folder.Put("a.sigmf.gz", Gzip(Tar(("a/a.sigmf-data", frames), ("a/a.sigmf-meta", meta))));
        AssertGivesBody("a.sigmf.gz", "--channel", "1");
    }

    [Fact]
    public void AnSdriqFileWithACutLastSample() => AssertGivesBody(_sdr.Folder.Put("a.SDRIQ", [.. Sdriq(Body), 1, 2, 3]));

    [Theory]
    [InlineData("convert")]
    [InlineData("demod")]
    public void AGzipFileThatIsCutShortFailsAndLeavesNoOutput(string command)
    {
        _sdr.Folder.Put("a_145M_250k.cs16.gz", Gzip(Samples(200_000))[..^1000]);
        ProcessResult result = _sdr.Run(command, "a_145M_250k.cs16.gz", "-o", "out.wav");
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("cut short", result.Error);
        Assert.Equal(["a_145M_250k.cs16.gz"], _sdr.Folder.Names());
    }

    public void Dispose() => _sdr.Dispose();

    private ProcessResult AssertGivesBody(params string[] arguments)
    {
        ProcessResult result = _sdr.Run(["convert", .. arguments, "-o", "-"]).Succeeded();
        Assert.Equal(Body, result.OutputBytes);
        return result;
    }
}
