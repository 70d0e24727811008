using System.Text.RegularExpressions;
using Sdr.Dsp;
using Sdr.Hardware;

namespace Sdr.Tests.Examples;

/// <summary>The manual's examples are the text between the marks below, so they are compiled and run with the tests.</summary>
public class ManualExamples
{
    private const string Mark = "// docs/libraries.md";

    [Fact]
    public void HearARecording()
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
    public void SimulateReceiveAndRecord()
    {
        using var folder = new TempFolder();
        string path = folder.PathOf("noisy");

        // docs/libraries.md
        var station = new SimulatedStation(Mode.Wfm, 100.3e6) { CnrDb = 25, RdsName = "TEST FM", Seed = 7 };
        var simulator = new Simulator(sampleRateHz: 1.2e6, centerHz: 100e6, station);
        var tuner = new Tuner(1.2e6, new(Mode.Wfm, OffsetHz: 300e3) { DecodeRds = true });
        using var writer = IqWriter.Create(path, 1.2e6, 100e6, "cs16", description: "Synthetic");

        float[] tone = [.. Enumerable.Range(0, 96_000).Select(n => 0.5f * MathF.Sin(n % 48 * MathF.Tau / 48))];
        IqSpan samples = simulator.Process(tone);
        float[] audio = new float[tuner.MaxOutput(samples.Length)];
        tuner.Process(samples, audio);
        writer.Write(samples);
        writer.Write(simulator.Flush());
        Console.WriteLine(tuner.Status.Rds?.Name);
        // docs/libraries.md

        Assert.Equal("TEST FM ", tuner.Status.Rds?.Name);
        Assert.InRange(Meters.SinadDb([.. audio[48_000..96_000].Where((_, n) => n % 2 == 0)], [1000]), 25, 70);
        using var written = RecordingReader.Open(path);
        Assert.Equal((2_400_000, 1.2e6, 100e6), (written.SampleCount, written.SampleRateHz, written.CenterHz));
    }

    [Fact]
    public void TheManualShowsThatVeryText()
    {
        string[] parts = File.ReadAllText(Repository.PathOf("Sdr.Tests/Examples/ManualExamples.cs")).Split($"        {Mark}\n");
        string manual = File.ReadAllText(Repository.PathOf("docs/libraries.md"));
        Assert.Equal(
            parts.Where((_, k) => k % 2 == 1)
                .Select(part => part.Replace("\n        ", "\n", StringComparison.Ordinal).TrimStart()),
            manual.Split("```csharp\n").Skip(1).Select(block => block.Split("```")[0]));
    }

    [Theory]
    [InlineData("Sdr.Dsp")]
    [InlineData("Sdr.Hardware")]
    public void EveryNewPublicNameIsInAnExample(string library)
    {
        string examples = string.Concat(Directory.GetFiles(Repository.PathOf("Sdr.Tests/Examples")).Select(File.ReadAllText));
        string[] madeByTheCompiler = ["Equals", "GetHashCode", "ToString", "operator", "Deconstruct", "Dispose"];
        IEnumerable<string> names = File.ReadLines(Repository.PathOf($"{library}/PublicAPI.Unshipped.txt")).Skip(1)
            .Select(line => Regex.Match(line, @"Sdr[\w.]+").Value.Split('.').Last(part => part is not ("get" or "init")));
        Assert.All(names.Except(madeByTheCompiler), name => Assert.Matches($@"\b{name}\b", examples));
    }
}
