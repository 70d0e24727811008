using Sdr.Dsp;
using Sdr.Hardware;

namespace Sdr.Tests.Hardware;

/// <summary>The manual's example is the text between the marks below, so it is compiled and run with the tests.</summary>
public class LibraryExampleTests
{
    private const string Mark = "// docs/libraries.md";

    [Fact]
    public void TheExampleHearsTheStation()
    {
        string path = Repository.PathOf("recordings/fm-stereo");

        // docs/libraries.md
        using var capture = RecordingReader.Open(path);
        var settings = new TunerSettings(Mode.Wfm, OffsetHz: 100.3e6 - capture.CenterHz) { DecodeRds = true };
        var tuner = new Tuner(capture.SampleRateHz, settings);
        var sound = new List<float>();
        float[] block = new float[tuner.MaxOutput(8192)];
        while (capture.Read(8192) is { Length: > 0 } samples)
            sound.AddRange(block.AsSpan(0, tuner.Process(samples, block)));
        sound.AddRange(block.AsSpan(0, tuner.Flush(block)));

        Assert.Equal("SDR DEMO", tuner.Status.Rds?.Name);
        Assert.Equal(4.0, sound.Count / 2 / 48_000.0, tolerance: 0.05);
        // docs/libraries.md

        Assert.InRange(Meters.RmsDb([.. sound]), -30, -6);
    }

    [Fact]
    public void TheManualShowsThatVeryText()
    {
        string source = File.ReadAllText(Repository.PathOf("Sdr.Tests/Hardware/LibraryExampleTests.cs"));
        string example = source.Split($"        {Mark}\n")[1].Replace("\n        ", "\n", StringComparison.Ordinal);
        Assert.Contains(example.TrimStart(), File.ReadAllText(Repository.PathOf("docs/libraries.md")));
    }
}
