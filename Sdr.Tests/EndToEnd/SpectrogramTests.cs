using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics;
using Sdr.Receiver.Drawing;
using static Sdr.Tests.Support.Specimens;

namespace Sdr.Tests.EndToEnd;

public sealed class SpectrogramTests : IDisposable
{
    // A picture of 576 by 460 holds a waterfall of 400 by 200 at (84, 196).
    private const string Layout = "--width 576 --height 460 --colors grey --floor -80 --top 0";
    private const int Width = 576, Left = 84, Top = 196;

    private readonly SdrCommand _sdr = new();

    [Theory]
    [InlineData("x", 300)]
    [InlineData("- --format cf32 -s 250k", 300)]
    [InlineData("x -f 100.07M --bandwidth 30k", 100)]
    public void ABurstIsDrawnAtItsTimeFrequencyAndLevel(string source, int column)
    {
        // -40 dBFS at +62.5 kHz, for the second quarter of the time.
        Complex[] burst =
            [.. Signals.Carrier(0.8, 250e3, 62.5e3, 0.01).Select((value, n) => n is >= 50_000 and < 100_000 ? value : 0)];
        byte[] samples = new IqArray(burst).ToCf32();
        _sdr.Folder.PutSigmf(Meta("cf32_le"), samples);
        using ChildProcess sdr = _sdr.Start($"spectrogram {source} {Layout} -o -".Split(' '));
        if (source[0] == '-')
            sdr.Input.Write(samples);
        byte[] rows = Decode(sdr.Finish().Succeeded().OutputBytes);
        int Grey(int x, int y) => rows[(Top + y) * (1 + 3 * Width) + 1 + 3 * (Left + x)];

        // Half-way up this map is 0x77, and a decibel is 3 steps.
        // A carrier on the line between two columns gives each half its power.
        Assert.InRange(Enumerable.Range(0, 400).MaxBy(x => Grey(x, 75)), column - 2, column + 1);
        Assert.InRange(Grey(column, 75), 0x77 - 12, 0x77 + 1);
        int[] lit = [.. Enumerable.Range(0, 200).Where(y => Grey(column, y) > 0x77 - 28)];
        Assert.InRange(lit[0], 49, 51);
        Assert.InRange(lit[^1], 98, 101);
    }

    [Fact]
    public void TooFewSamplesLeaveNoPicture()
    {
        _sdr.Folder.PutSigmf(Meta(), Samples(20));
        ProcessResult result = _sdr.Run("spectrogram", "x", "-o", "x.png");
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("too few", result.Error);
        Assert.Equal(["x.sigmf-data", "x.sigmf-meta"], _sdr.Folder.Names());
    }

    [Fact]
    public void AxesHaveRoundLabelsInTheirPlaces()
    {
        Axis frequencies = Axis.Frequency(99.875e6, 100.125e6, 500, 150), times = Axis.Time(50, 290, 240, 44);
        Assert.Equal(("MHz", "m:ss"), (frequencies.Unit, times.Unit));
        Assert.Equal([(50, "99.9"), (250, "100.0"), (450, "100.1")], frequencies.Ticks);
        Assert.Equal([(10, "1:00"), (70, "2:00"), (130, "3:00"), (190, "4:00")], times.Ticks);
    }

    public void Dispose() => _sdr.Dispose();

    /// <summary>Checks every chunk, and gives the rows, each after its filter byte.</summary>
    private static byte[] Decode(ReadOnlySpan<byte> png)
    {
        Assert.Equal("89504E470D0A1A0A0000000D4948445200000240000001CC0802000000", Convert.ToHexString(png[..29]));
        using MemoryStream packed = new(), rows = new();
        for (png = png[8..]; !png.IsEmpty;)
        {
            int length = BinaryPrimitives.ReadInt32BigEndian(png);
            Assert.Equal(Crc32.HashToUInt32(png.Slice(4, 4 + length)), BinaryPrimitives.ReadUInt32BigEndian(png[(8 + length)..]));
            if (png[4..].StartsWith("IDAT"u8))
                packed.Write(png.Slice(8, length));
            png = png[(12 + length)..];
        }
        packed.Position = 0;
        using var inflate = new ZLibStream(packed, CompressionMode.Decompress);
        inflate.CopyTo(rows);
        Assert.Equal(460 * (1 + 3 * Width), rows.Length);
        return rows.ToArray();
    }
}
