using System.Numerics;
using Sdr.Dsp;
using static Sdr.Tests.Support.NarrowSignals;

namespace Sdr.Tests.Dsp.Channels;

[Trait("Scope", "Chain")]
public class NarrowTunerTests
{
    private static readonly TunerSettings Usb = new(Mode.Usb) { Agc = AgcPreset.Off };

    public static TheoryData<string> Modes => [.. Mode.All.Where(mode => mode != Mode.Wfm).Select(mode => mode.Name)];

    [Theory]
    [InlineData(4000)]
    [InlineData(8000)]
    public void ALowAudioRateKeepsItsPassbandAndFoldsNothingIntoIt(double audioRateHz)
    {
        // A tone above half the rate would fold to 0.3 of it.
        const double SampleRateHz = 150_000;
        double[] tonesHz = [0.1 * audioRateHz, 0.44 * audioRateHz, 0.7 * audioRateHz];
        var samples = new IqArray(
            Signals.Am(Signals.Real(2, SampleRateHz, t => tonesHz.Sum(hz => 0.2 * Math.Sin(2 * Math.PI * hz * t)))));
        var tuner = new Tuner(SampleRateHz, new(Mode.Am) { BandwidthHz = 16_000, Agc = AgcPreset.Off }, audioRateHz);
        var audio = new float[tuner.MaxOutput(samples.Length)];
        audio = audio[..tuner.Process(samples.Span, audio)][^(int)audioRateHz..];

        double LevelDb(double share) => Meters.LevelDb(audio, share * audioRateHz, audioRateHz);
        Assert.Equal(LevelDb(0.1), LevelDb(0.44), 0.02);
        Assert.InRange(LevelDb(0.3) - LevelDb(0.1), -300, -90);
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void TheAudioDoesNotDependOnBlockSizesWithEverythingOn(string mode)
    {
        var settings = new TunerSettings(Mode.Find(mode)!, 100)
        { NoiseBlanker = true, AutoNotch = true, NoiseReduction = true, Sideband = Sideband.Upper };
        Complex[] iq = Noisy(AmTone(0.5, 900), 20);
        var samples = new IqArray(iq);
        float[] expected = Heard.From(iq, RateHz, settings).Audio;
        Blocks.InAnySizes(iq.Length, blocks =>
        {
            var tuner = new Tuner(RateHz, settings);
            var (audio, count) = (new float[2 * tuner.MaxOutput(iq.Length)], 0);
            foreach (Range block in blocks)
                count += tuner.Process(samples.Span[block], audio.AsSpan(count));
            count += tuner.Flush(audio.AsSpan(count));
            Assert.Equal(expected, audio[..count], (a, b) => Math.Abs(a - b) < 1e-4);
        }, draws: 1);
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void SilenceAndTheExtremesOfEverySettingAreHarmless(string name)
    {
        Mode mode = Mode.Find(name)!;
        (double?, double)[] extremes = [(null, 0), (mode.MinBandwidthHz, 4000), (mode.MaxBandwidthHz, -3999)];
        foreach ((double? bandwidthHz, double offsetHz) in extremes)
        {
            var settings = new TunerSettings(mode, offsetHz)
            { BandwidthHz = bandwidthHz, NoiseReduction = true, NoiseBlanker = true, CwPitchHz = 2000 };
            var heard = Heard.From(Keyed(AmTone(0.9, 500, rateHz: 8000), 0.3, 0.5, 8000), 8000, settings);

            Assert.Equal(43_200, heard.Audio.Length);
            Assert.DoesNotContain(heard.Between(0, 0.15), x => Math.Abs(x) > 1e-6);
            Assert.DoesNotContain(heard.Audio, x => !float.IsFinite(x));
            Assert.DoesNotContain(heard.Statuses, status => !double.IsFinite(status.LevelDbfs + (status.SnrDb ?? 0)));
        }
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void LevelAndSnrAreReported(string name)
    {
        Complex[] carrier = Signals.Carrier(1, RateHz, name switch { "usb" => 1000, "lsb" => -1000, _ => 0 });
        TunerStatus status = Heard.From(Signals.Scale(Noisy(carrier, 30, 1000), 0.1), RateHz, new(Mode.Find(name)!)).Statuses[^1];

        Assert.Equal(-20, status.LevelDbfs, 0.3);
        Assert.Equal(30 - Meters.Db(status.Passband.WidthHz / 1000), status.SnrDb ?? 0, 1.5);
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void NothingIsAllocatedOnceRunning(string mode)
    {
        var tuner = new Tuner(
            RateHz, new(Mode.Find(mode)!) { NoiseBlanker = true, NoiseReduction = true, Squelch = SquelchSetting.Auto });
        var samples = new IqArray(Noisy(Keyed(FmTone(2, 1000, 3000), 1.3, 2), 30));
        var audio = new float[tuner.MaxOutput(480)];
        int allocatingBlocks = 0;
        for (int start = 0; start < samples.Length; start += 480)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            tuner.Process(samples.Span.Slice(start, 480), audio);
            allocatingBlocks += start >= RateHz && GC.GetAllocatedBytesForCurrentThread() != before ? 1 : 0;
        }

        // Narrow FM makes some buffers when its first call begins.
        Assert.InRange(allocatingBlocks, 0, 2);
    }

    [Theory]
    [InlineData("am")]
    [InlineData("nfm")]
    public void NoChangeOfSettingsClicks(string mode)
    {
        var start = new TunerSettings(Mode.Find(mode)!, 6000);
        TunerSettings[] changes =
        [
            start, start with { NoiseReduction = true }, start, start with { NoiseBlanker = true, AutoNotch = true },
            start with { Squelch = SquelchSetting.At(0) }, start with { Agc = AgcPreset.Off }, start with { BandwidthHz = 8000 },
            start with { Mode = Mode.Usb, OffsetHz = 5900 }, start with { Mode = Mode.Sam }, start,
                start with { OffsetHz = 6050 },
        ];
        Complex[] station = mode == "am" ? AmTone(3.3, 300) : FmTone(3.3, 300, 1500);
        Complex[] iq = Signals.Scale(Signals.Shift(station, 6000, RateHz), 0.3);
        float[] audio = Heard.From(iq, RateHz, start, t => changes[(int)(t / 0.3)]).Audio;

        // A smooth 1.5 kHz at half scale has a second difference of 0.02; a step has its own height.
        Assert.Equal(Signals.Count(3.3, 48_000), audio.Length);
        Assert.DoesNotContain(
            Enumerable.Range(2, audio.Length - 2), n => Math.Abs(audio[n] - 2 * audio[n - 1] + audio[n - 2]) > 0.02);
    }

    [Fact]
    public void TheBlankerGains25DbAgainstIgnitionNoise()
    {
        Complex[] iq = Signals.WithNoise(Signals.Carrier(1, 240_000, 1000), 40, 2700, 240_000, seed: 1);
        var random = new Random(1);
        for (int impulse = 0; impulse < 100; impulse++)
            iq[random.Next(iq.Length)] += Complex.FromPolarCoordinates(300, random.NextDouble() * 2 * Math.PI);
        double gainDb = Heard.From(iq, 240_000, Usb with { NoiseBlanker = true })
            .SinadDb(1000) - Heard.From(iq, 240_000, Usb).SinadDb(1000);

        Assert.InRange(gainDb, 25, 60);
    }

    [Theory]
    [InlineData("nfm", 48_000, 15)]
    [InlineData("nfm", 1_024_000, 15)]
    [InlineData("am", 250_000, 15)]
    [InlineData("cw", 12_000, 15)]
    public void TheBlankerHelpsEveryNarrowModeAndLeavesACleanSignalAlone(string name, double rateHz, double leastGainDb)
    {
        var plain = new TunerSettings(Mode.Find(name)!) { AmCleanup = false, CwPitchHz = 1000 };
        Complex[] station = name switch
        {
            "nfm" => FmTone(1, 1000, 2500, rateHz),
            "am" => AmTone(1, 1000, rateHz: rateHz),
            _ => Signals.Carrier(1, rateHz, 0),
        };
        Complex[] clean = Signals.WithNoise(station, 50, 9000, rateHz, seed: 1);
        int period = (int)(rateHz / 97);
        Complex[] sparked = [.. clean.Select((x, n) => n % period == 0 ? x + Complex.FromPolarCoordinates(rateHz / 1000, n) : x)];
        double GainDb(Complex[] iq) => Heard.From(iq, rateHz, plain with { NoiseBlanker = true }).SinadDb(1000)
            - Heard.From(iq, rateHz, plain).SinadDb(1000);

        Assert.InRange(GainDb(sparked), leastGainDb, 100);
        Assert.Equal(0, GainDb(clean), 0.5);
    }

    [Fact]
    public void TheNotchRemovesWhistlesAndKeepsSyllables()
    {
        Complex[] syllables = Faded(Signals.Carrier(2.5, RateHz, 600), t => Math.Max(0, Math.Sin(2 * Math.PI * 2 * t)));
        Complex[] iq = Noisy(
            Signals.Add(Signals.Add(syllables, Signals.Carrier(2.5, RateHz, 1234), 10), Signals.Carrier(2.5, RateHz, 2300)), 40);
        var (plain, notched) = (Heard.From(iq, RateHz, Usb), Heard.From(iq, RateHz, Usb with { AutoNotch = true }));

        Assert.InRange(plain.LevelDb(1234) - notched.LevelDb(1234), 45, 200);
        Assert.InRange(plain.LevelDb(2300) - notched.LevelDb(2300), 45, 200);
        Assert.Equal(plain.LevelDb(600), notched.LevelDb(600), 0.1);
    }

    [Fact]
    public void NoiseReductionBringsAVoiceCloserToWhatWasSent()
    {
        // Harmonics of a gliding pitch, in syllables.
        Complex[] voice =
            [.. Signals.Real(3, RateHz, t => t).Select(t => Math.Max(0, Math.Sin(2 * Math.PI * 2 * t)) * Enumerable.Range(3, 10)
            .Aggregate(Complex.Zero, (sum, k) =>
                sum + Complex.FromPolarCoordinates(0.3 / k, 2 * Math.PI * k * (140 * t + Math.Sin(7 * t)))))];
        Complex[] iq = Noisy(voice, 26, 2700);
        float[] sent = Heard.From(voice, RateHz, Usb).Between(1.5, 2.9);
        double ErrorDb(TunerSettings settings) =>
            Meters.RmsDb([.. Heard.From(iq, RateHz, settings).Between(1.5, 2.9).Zip(sent, (a, b) => a - b)]);

        Assert.InRange(ErrorDb(Usb) - ErrorDb(Usb with { NoiseReduction = true }), 5, 20);
    }

    [Fact]
    public void NoiseReductionLowersHissButNotASteadyTone()
    {
        Complex[] iq = Noisy(Signals.Carrier(2.5, RateHz, 1000), 10, 2700);
        var (plain, reduced) = (Heard.From(iq, RateHz, Usb), Heard.From(iq, RateHz, Usb with { NoiseReduction = true }));

        Assert.InRange(reduced.SinadDb(1000) - plain.SinadDb(1000), 10, 20);
        Assert.Equal(plain.LevelDb(1000), reduced.LevelDb(1000), 0.3);
    }
}
