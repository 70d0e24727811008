using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Channels;
using static Sdr.Tests.Support.NarrowSignals;

namespace Sdr.Tests.Dsp.Channels;

public class ChannelizerTests
{
    private const double SpanHz = 250_000, AudioRateHz = 48_000;

    [Theory]
    [InlineData(250_000, 61_234, 0, 1)]
    [InlineData(250_000, -300, -12_500, 1)]
    [InlineData(1_024_000, 511_000, 12_500, 1)]
    [InlineData(20_000, 3000, 4321, 1)]
    [InlineData(250_000, 61_234, 32_000, 0)]
    [InlineData(250_000, 61_234, -100_061, 0)]
    [InlineData(2_400_000, -700_000, 19_100, 0)]
    public void ATapGivesAToneUndelayedOrStopsItBy120Db(double rateHz, double offsetHz, double toneHz, double gain)
    {
        var channelizer = new Channelizer(rateHz);
        var tap = new ChannelTap(channelizer, offsetHz, new(12_500, 30_000));
        channelizer.Process(new IqArray(Signals.Carrier(0.05, rateHz, offsetHz + toneHz)).Span);

        // The shift counts its phase from the start of the first block, an eighth of a block before the first sample.
        gain *= Math.Cos(Math.Tau * tap.Band.CenterHz / channelizer.BinHz / 8);
        double turnsPerSample = (offsetHz + toneHz - tap.Band.CenterHz) / tap.Band.SampleRateHz;
        for (int block = 1; block < 5; block++)
        {
            IqSpan samples = tap.Read(block);
            for (int n = 0; n < samples.Length; n++)
            {
                Complex expected = Complex.FromPolarCoordinates(gain, Math.Tau * turnsPerSample * (block * tap.Hop + n));
                Assert.InRange((new Complex(samples.I[n], samples.Q[n]) - expected).Magnitude, 0, 1e-6);
            }
        }
    }

    [Fact]
    public void ASurveyHoldsATonesPowerInItsCellAndLittleElsewhere()
    {
        var channelizer = new Channelizer(SpanHz);
        channelizer.Process(new IqArray(Signals.Carrier(0.1, SpanHz, 328.3 * channelizer.BinHz, 0.1)).Span);
        ReadOnlySpan<float> survey = channelizer.SurveyEndingAt(11);

        Assert.Equal(-20, Meters.Db(survey[20]), 0.01);
        Assert.InRange(Meters.Db(survey[24]), -300, -110);
    }

    [Theory]
    [Trait("Scope", "Chain")]
    [InlineData("nfm", 12_500, 50, 75)]
    [InlineData("am", 10_000, 40, 75)]
    [InlineData("sam", -10_000, 40, 75)]
    [InlineData("usb", -3000, 40, 70)]
    [InlineData("cw", 2000, 40, 70)]
    public void EveryNarrowModeIsAsSelectiveAsOnItsOwn(string mode, double spacingHz, double strongerDb, double leastSinadDb)
    {
        const double OffsetHz = -47_321;
        Complex[] Station(double toneHz) => mode switch
        {
            "nfm" => FmTone(1.3, toneHz, 1500, SpanHz),
            "usb" => Signals.Carrier(1.3, SpanHz, toneHz),
            "cw" => Signals.Carrier(1.3, SpanHz, 0),
            _ => AmTone(1.3, toneHz, rateHz: SpanHz),
        };
        Complex[] iq = Signals.Add(Station(700), Signals.Shift(Station(400), spacingHz, SpanHz), strongerDb);

        Heard heard = Hear(new(Signals.Shift(iq, OffsetHz, SpanHz)), new(Mode.Find(mode)!, OffsetHz)).Heard;

        Assert.Equal(Signals.Count(1.3, AudioRateHz), heard.Audio.Length);
        Assert.InRange(heard.SinadDb(700), leastSinadDb, 200);
    }

    [Fact]
    [Trait("Scope", "Chain")]
    public void BroadcastFmIsClean()
    {
        const double WideHz = 2_400_000;
        var samples = new IqArray(Signals.Shift(FmTone(1, 1000, 60_000, WideHz), 712_345, WideHz));

        Assert.InRange(Hear(samples, new(Mode.Wfm, 712_345), rateHz: WideHz).Heard.SinadDb(1000), 95, 200);
    }

    [Theory]
    [Trait("Scope", "Chain")]
    [InlineData("nfm", 9, null)]
    [InlineData("nfm", 9, -5.0)]
    [InlineData("am", 10, null)]
    [InlineData("usb", 10, null)]
    public void AChannelSleepsBetweenCallsAndKeepsTheStartOfAWeakOneAfterAStrongOne(string mode, double cnrDb, double? levelDbfs)
    {
        const double Seconds = 5, OffsetHz = 33_000;
        SquelchSetting squelch = levelDbfs is { } level ? SquelchSetting.At(level) : SquelchSetting.Auto;
        var settings = new TunerSettings(Mode.Find(mode)!, OffsetHz) { Squelch = squelch };
        Complex[] station = mode == "nfm" ? FmTone(Seconds, 1000, 2000, SpanHz)
            : mode == "am" ? AmTone(Seconds, 1000, rateHz: SpanHz)
            : Signals.Carrier(Seconds, SpanHz, 1000);
        Complex[] calls = Signals.Add(Keyed(station, 3.213, 3.8, SpanHz), Keyed(station, 0.6, 1, SpanHz), 40);
        Complex[] iq = Signals.WithNoise(Signals.Shift(calls, OffsetHz, SpanHz), cnrDb, settings.OccupiedBand.WidthHz, SpanHz, 5);

        (Heard heard, double sleptSeconds) = Hear(new(iq), settings);

        double Amplitude(double from) => Meters.GainOf(heard.Between(from, from + 0.02), 1000, AudioRateHz);
        Assert.InRange(Amplitude(0.608) / Amplitude(0.9), 0.7, 1.3);
        Assert.InRange(Amplitude(3.221) / Amplitude(3.6), 0.7, 1.3);
        Assert.DoesNotContain(heard.Between(2, 3.1), x => x != 0);
        Assert.InRange(sleptSeconds, mode == "usb" ? 1.2 : 2.2, 4);
    }

    [Theory]
    [Trait("Scope", "Chain")]
    [InlineData("nfm", false)]
    [InlineData("am", false)]
    [InlineData("nfm", true)]
    [InlineData("am", true)]
    public void ASignalThatCreepsUpOrWasAlwaysThereOpensTheSquelchAsItWouldAlone(string mode, bool isSteady)
    {
        const double SlowHz = 96_000;
        Complex[] station = mode == "nfm" ? FmTone(6, 1000, 2000, SlowHz) : AmTone(6, 1000, rateHz: SlowHz);
        station = Faded(Signals.Shift(station, 21_000, SlowHz), t => isSteady ? 1 : Math.Pow(10, (t - 6) / 4), SlowHz);
        Complex[] iq = Signals.WithNoise(station, 10, 10_000, SlowHz, seed: 2);
        var settings = new TunerSettings(Mode.Find(mode)!, 21_000) { Squelch = SquelchSetting.Auto };

        double aloneSeconds = Heard.From(iq, SlowHz, settings).SoundSeconds.From;
        double sharedSeconds = Hear(new(iq), settings, rateHz: SlowHz).Heard.SoundSeconds.From;

        // It rises by 1 dB in 0.2 s.
        Assert.InRange(sharedSeconds, isSteady ? 0 : 4, aloneSeconds + (isSteady ? 0.02 : 0.2));
        Assert.InRange(aloneSeconds, isSteady ? 0 : 4, isSteady ? 0.05 : 5.5);
    }

    [Fact]
    [Trait("Scope", "Chain")]
    public void BlockSizesChangeNoBit()
    {
        const double SlowHz = 96_000;
        Complex[] call = Signals.Shift(Keyed(AmTone(1.2, 900, rateHz: SlowHz), 0.4, 0.6, SlowHz), 20_000, SlowHz);
        var samples = new IqArray(Signals.WithNoise(call, 30, 9000, SlowHz, seed: 1));
        var settings = new TunerSettings(Mode.Am, 20_000) { Squelch = SquelchSetting.Auto };
        float[] expected = Hear(samples, settings, rateHz: SlowHz).Heard.Audio;

        Assert.Contains(expected, x => x > 0.3);
        Blocks.InAnySizes(samples.Length, blocks => Assert.Equal(expected, Hear(samples, settings, blocks, SlowHz).Heard.Audio));
    }

    [Fact]
    [Trait("Scope", "Chain")]
    public void AChannelMayJoinLateAndRetune()
    {
        Complex[] first = Signals.Shift(Keyed(AmTone(1.5, 1000, rateHz: SpanHz), 0.3, 2, SpanHz), 40_000, SpanHz);
        Complex[] iq = Signals.Add(first, Signals.Shift(FmTone(1.5, 600, 2000, SpanHz), -80_000, SpanHz));
        var samples = new IqArray(Signals.WithNoise(iq, 40, 10_000, SpanHz, seed: 1));
        var channelizer = new Channelizer(SpanHz);
        channelizer.Process(samples.Span[..25_000]);
        channelizer.Process(samples.Span[25_000..150_000]);

        var tuner = new Tuner(channelizer, new(Mode.Am, 40_000) { Squelch = SquelchSetting.Auto }, AudioRateHz, 1, 25_000);
        var audio = new float[2 * tuner.MaxOutput(samples.Length)];
        int count = tuner.Process(samples.Span[25_000..150_000], audio);
        tuner.Apply(new(Mode.Nfm, -80_000));
        channelizer.Process(samples.Span[150_000..]);
        count += tuner.Process(samples.Span[150_000..], audio.AsSpan(count));
        var heard = new Heard(audio[..(count + tuner.Flush(audio.AsSpan(count)))], []);

        Assert.Equal(Signals.Count(1.4, AudioRateHz), heard.Audio.Length);
        Assert.InRange(heard.SoundSeconds.From, 0.15, 0.208);
        Assert.Equal(Meters.Db(0.4 * 0.4 / 2), Meters.RmsDb(heard.Between(0.21, 0.48)), 0.5);
        Assert.InRange(heard.SinadDb(600), 35, 70);
    }

    [Fact]
    [Trait("Scope", "Chain")]
    public void AThousandEmptyChannelsSleepInSilence()
    {
        const double WideHz = 2_400_000;
        var noise = new IqArray(Signals.Noise(1_440_000, 60, 10_000, WideHz, seed: 1));
        var channelizer = new Channelizer(WideHz);
        Tuner[] tuners = [.. Enumerable.Range(-500, 1000).Select(k =>
            new Tuner(channelizer, new(k % 2 == 0 ? Mode.Am : Mode.Nfm, 2345 * k) { Squelch = SquelchSetting.Auto }, 8000, 1,
                0))];
        var audio = new float[tuners[0].MaxOutput(48_000)];
        foreach (Range block in Blocks.Cut(noise.Length, [48_000]))
        {
            channelizer.Process(noise.Span[block]);
            foreach (Tuner tuner in tuners)
                Assert.False(audio.AsSpan(0, tuner.Process(noise.Span[block], audio)).ContainsAnyExcept(0));
        }

        Assert.InRange(tuners.Average(tuner => tuner.SleptSeconds), 0.48, 0.6);
    }

    private static (Heard Heard, double SleptSeconds) Hear(
        IqArray samples, TunerSettings settings, IReadOnlyList<Range>? blocks = null, double rateHz = SpanHz)
    {
        var channelizer = new Channelizer(rateHz);
        var tuner = new Tuner(channelizer, settings, AudioRateHz, 1, 0);
        var (audio, count) = (new float[2 * tuner.MaxOutput(samples.Length)], 0);
        foreach (Range block in blocks ?? Blocks.Cut(samples.Length, [10_000]))
        {
            IqSpan piece = samples.Span[block];
            channelizer.Process(piece);
            count += tuner.Process(piece, audio.AsSpan(count, tuner.MaxOutput(piece.Length)));
        }
        count += tuner.Flush(audio.AsSpan(count, tuner.MaxOutput(0)));
        return (new(audio[..count], []), tuner.SleptSeconds);
    }
}
