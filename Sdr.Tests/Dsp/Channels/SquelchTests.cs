using System.Numerics;
using Sdr.Dsp;
using static Sdr.Tests.Support.NarrowSignals;

namespace Sdr.Tests.Dsp.Channels;

[Trait("Scope", "Chain")]
public class SquelchTests
{
    [Theory]
    [InlineData("wfm", 400_000, 0, 0.12)]
    [InlineData("nfm", 48_000, 0, 0.12)]
    [InlineData("am", 48_000, 0, 0.12)]
    [InlineData("sam", 12_001, 0, 0.12)]
    [InlineData("usb", 48_000, 1000, 0.7)]
    [InlineData("cw", 8000, 0, 0.7)]
    public void AutoOpensForATransmissionAndForACarrierThatWasAlwaysThere(
        string name, double rateHz, double carrierHz, double holdSeconds)
    {
        var settings = new TunerSettings(Mode.Find(name)!) { Squelch = SquelchSetting.Auto };
        Heard Hear(Complex[] iq) =>
            Heard.From(Signals.WithNoise(iq, 14, settings.Mode.DefaultBandwidthHz, rateHz, seed: 3), rateHz, settings);
        var heard = Hear(Keyed(Signals.Carrier(1.3 + holdSeconds, rateHz, carrierHz), 0.4, 0.7, rateHz));

        Assert.InRange(heard.SoundSeconds.From, 0.35, 0.48);
        Assert.InRange(heard.SoundSeconds.To, 0.65 + holdSeconds, 0.95 + holdSeconds);
        Assert.Equal((true, false), (heard.StatusAt(0.3).IsSquelched, heard.StatusAt(0.6).IsSquelched));
        Assert.InRange(Hear(Signals.Carrier(0.3, rateHz, carrierHz)).SoundSeconds.From, 0, 0.1);
    }

    [Theory]
    [InlineData("nfm")]
    [InlineData("am")]
    [InlineData("usb")]
    [InlineData("cw")]
    public void AutoStaysShutWhileTheNoiseFloorRises(string mode)
    {
        Complex[] noise = Faded(Noisy(new Complex[8 * 48_000], 70), t => Math.Pow(10, t / 4));
        Assert.DoesNotContain(
            Heard.From(noise, RateHz, new(Mode.Find(mode)!) { Squelch = SquelchSetting.Auto }).Audio, x => x != 0);
    }

    [Fact]
    public void ATransmissionEndsWithNoBurstOfNoise()
    {
        Complex[] iq = Noisy(Keyed(FmTone(1.2, 1000, 2500), 0.2, 0.7, RateHz), 50);
        float[] audio = Heard.From(iq, RateHz, new(Mode.Nfm) { Squelch = SquelchSetting.Auto }).Audio;

        Assert.InRange(Meters.RmsDb(audio.AsSpan(36_500..38_500)) - Meters.RmsDb(audio.AsSpan(20_000..30_000)), -60, -20);
    }

    [Fact]
    public void ALevelHasHysteresisAndRidesOutFlutter()
    {
        static double LevelDb(double t) => t switch { < 0.3 => -41, < 0.6 => -39, < 0.66 => -60, < 1.2 => -42, _ => -43 };
        Complex[] iq = Faded(FmTone(1.7, 1000, 1500), t => Math.Pow(10, LevelDb(t) / 20));
        var heard = Heard.From(iq, RateHz, new(Mode.Nfm) { Squelch = SquelchSetting.At(-40) });

        Assert.InRange(heard.SoundSeconds.From, 0.28, 0.33);
        Assert.InRange(heard.SoundSeconds.To, 1.28, 1.4);
        Assert.DoesNotContain(heard.Statuses[38..130], status => status.IsSquelched);
    }

    [Theory]
    [InlineData(67.0, true)]
    [InlineData(69.3, false)]
    [InlineData(0, false)]
    public void OnlyTheRightToneOpensIt(double sentHz, bool opens)
    {
        double[] message =
            Signals.Real(2, RateHz, t => Math.Sin(2 * Math.PI * 800 * t) + 0.2 * Math.Sin(2 * Math.PI * sentHz * t));
        Complex[] iq = Noisy(Keyed(Signals.Shift(Signals.Fm(message, 2000, RateHz), 900, RateHz), 0.4, 1.5), 15);
        (double from, double to) = Heard.From(iq, RateHz, new(Mode.Nfm) { CtcssHz = 67 }).SoundSeconds;

        Assert.True(opens ? from is > 0.4 and < 0.95 && to is > 1.5 and < 1.7 : from < 0, $"Heard from {from} to {to} s.");
    }
}
