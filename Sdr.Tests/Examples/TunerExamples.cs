using Sdr.Dsp;
using Sdr.Dsp.Rds;
using Sdr.Hardware;

namespace Sdr.Tests.Examples;

/// <summary>How to use the tuner's squelch, AGC and RDS groups, the simulator's bad paths, and a radio.</summary>
public class TunerExamples
{
    [Fact]
    public void SeeEachRdsGroup()
    {
        using var capture = RecordingReader.Open(Repository.PathOf("recordings/fm-stereo"));
        var tuner = new Tuner(capture.SampleRateHz, new(Mode.Wfm) { DecodeRds = true });
        var groups = new List<RdsGroup>();
        tuner.RdsGroupReceived += (group, station) => groups.Add(group);
        float[] audio = new float[tuner.MaxOutput(8192)];
        while (capture.Read(8192) is { Length: > 0 } samples)
            tuner.Process(samples, audio);

        // The first 0A group carries the name's first two letters, and the first 2A group the text's.
        Assert.Contains(groups, group => group is { A: 0xDE01, D: 'S' << 8 | 'D' } && group.B >> 11 == 0);
        Assert.Contains(groups, group => group is { A: 0xDE01, C: 'S' << 8 | 'y' } && group.B >> 11 == 4);
    }

    [Fact]
    public void SetASquelch()
    {
        // The call in this capture is on the air at 3 s, with a tone of 88.5 Hz.
        static bool IsSquelchedAt(double seconds, SquelchSetting squelch, double? toneHz = null)
        {
            using var capture = RecordingReader.Open(Repository.PathOf("recordings/nfm"));
            var tuner = new Tuner(48_000, new(Mode.Nfm, 145.5e6 - capture.CenterHz) { Squelch = squelch, CtcssHz = toneHz });
            IqSpan samples = capture.Read((int)(seconds * 48_000));
            tuner.Process(samples, new float[tuner.MaxOutput(samples.Length)]);
            return tuner.Status.IsSquelched;
        }

        Assert.False(IsSquelchedAt(0.5, SquelchSetting.Off));
        Assert.True(IsSquelchedAt(0.5, SquelchSetting.Auto));
        Assert.False(IsSquelchedAt(3, SquelchSetting.Auto, toneHz: 88.5));
        Assert.True(IsSquelchedAt(3, SquelchSetting.Auto, toneHz: 123));
        Assert.True(IsSquelchedAt(3, SquelchSetting.At(-10)));
    }

    [Theory]
    [InlineData(AgcPreset.Slow, 0.5)]
    [InlineData(AgcPreset.Fast, 0.5)]
    [InlineData(AgcPreset.Off, 0.05)]
    public void ChooseTheAgc(AgcPreset agc, double peak)
    {
        float[] quietTone = Signals.Floats(Signals.Tone(seconds: 1, 48_000, 1000, amplitude: 0.1));
        IqSpan samples = new Simulator(48_000, 14.2e6, new(Mode.Usb, 14.2e6) { CnrDb = 80 }).Process(quietTone);
        var tuner = new Tuner(48_000, new(Mode.Usb) { Agc = agc });
        float[] audio = new float[tuner.MaxOutput(samples.Length)];
        tuner.Process(samples, audio);

        Assert.Equal(peak, audio[30_000..40_000].Max(), tolerance: peak / 10);
    }

    [Fact]
    public void SimulateABadPath()
    {
        var station = new SimulatedStation(Mode.Wfm, 98.1e6)
        {
            PreemphasisMicroseconds = 75,
            Echoes = [new Echo(gainDb: -12, delaySeconds: 5e-6, dopplerHz: 0.5)],
            CrystalErrorPpm = 30,
            CnrDb = 35,
        };
        var simulator = new Simulator(960_000, 98e6, station, audioRateHz: 44_100, audioChannels: 2);
        float[] leftOnly = [.. Signals.Tone(seconds: 1, 44_100, 1000, 0.5).SelectMany(left => new[] { (float)left, 0 })];
        IqSpan samples = simulator.Process(leftOnly);
        var tuner = new Tuner(960_000, new(Mode.Wfm, 100e3) { DeemphasisMicroseconds = 75 });
        float[] audio = new float[tuner.MaxOutput(samples.Length)];
        tuner.Process(samples, audio);

        double LevelDb(int channel) => Meters.LevelDb([.. audio[60_000..90_000].Where((_, n) => n % 2 == channel)], 1000);
        Assert.InRange(LevelDb(0) - LevelDb(1), 15, 100);
    }

    [Fact]
    public void ReadARadio()
    {
        using var sdr = new SdrCommand();
        using var server = new ServedSource(sdr, "demo");

        using var radio =
            RadioReader.Open($"rtl_tcp://127.0.0.1:{server.Port}", centerHz: 100e6, sampleRateHz: 1.024e6, gainDb: 20);
        string? NameAt(double frequencyHz)
        {
            var tuner = new Tuner(radio.SampleRateHz, new(Mode.Wfm, frequencyHz - radio.CenterHz) { DecodeRds = true });
            float[] audio = new float[tuner.MaxOutput(16_384)];
            for (double seconds = 0; seconds < 60 && tuner.Status.Rds?.Name is null;)
            {
                IqSpan samples = radio.Read(TestContext.Current.CancellationToken);
                if (radio.LostSamples > 0)
                    tuner.Restart();
                tuner.Process(samples, audio);
                seconds += samples.Length / radio.SampleRateHz;
            }
            return tuner.Status.Rds?.Name;
        }

        Assert.Equal("SDR DEMO", NameAt(100.3e6));
        radio.Tune(94.5e6);
        while (radio.CenterHz != 94.5e6)
            radio.Read(TestContext.Current.CancellationToken);
        Assert.Equal("PORCH   ", NameAt(94.7e6));
    }
}
