namespace Sdr.Tests.EndToEnd;

/// <summary>Real music and speech through simulated paths, against the same broadcast through a perfect one.</summary>
public sealed class RealProgrammeTests : IDisposable
{
    private readonly SdrCommand _sdr = new();

    public void Dispose() => _sdr.Dispose();

    [Theory]
    [InlineData("song", "--cnr 20", 0.85, 2)]
    [InlineData("strings", "--cnr 12", 0.85, 5)]
    [InlineData("speech", "--cnr 20", null, 15)]
    public void TheNoiseReductionKeepsTheWidthAndLowersTheError(string clip, string path, double? leastWidth, double leastGainDb)
    {
        PlainWav sent = Hear(clip, "", "--no-fm-denoise"), heard = Hear(clip, path, "");

        Assert.InRange(ErrorDb(Hear(clip, path, "--no-fm-denoise"), sent) - ErrorDb(heard, sent), leastGainDb, 100);
        if (leastWidth is { } least)
            Assert.InRange(Side(heard).Zip(Side(sent), (a, b) => a * b).Sum() / Side(sent).Sum(x => x * x), least, 1.02);
    }

    [Fact]
    public void TwoMovingEchoesLeaveMusicNearlyAsItWasSent()
    {
        PlainWav sent = Hear("strings", "", ""), heard = Hear("strings", "--cnr 45 --echo=-7:11us:5Hz --echo=-11:37us:-9Hz", "");

        Assert.InRange(Meters.RmsDb(sent.Between(1, 8)) - ErrorDb(heard, sent), 30, 100);
    }

    private static float[] Side(PlainWav audio) => [.. audio.Between(1, 8).Zip(audio.Between(1, 8, channel: 1), (a, b) => a - b)];

    private static double ErrorDb(PlainWav heard, PlainWav sent) =>
        Meters.RmsDb([.. heard.Between(1, 8).Zip(sent.Between(1, 8), (a, b) => a - b)]);

    private PlainWav Hear(string clip, string path, string options)
    {
        const string Span = "-m wfm -s 600k --format cf32 --region DE";
        using ChildProcess shell =
            _sdr.StartShell($"\"$0\" simulate '{Requires.Capture($"../programme/{clip}.wav")}' {Span} {path} -o - | "
            + $"\"$0\" demod - {Span} {options} --audio-format f32 -o heard.wav --force");
        shell.Finish().Succeeded();
        return PlainWav.Read(_sdr.Folder.PathOf("heard.wav"));
    }
}
