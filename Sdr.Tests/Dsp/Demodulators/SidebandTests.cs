using System.Numerics;
using Sdr.Dsp;
using static Sdr.Tests.Support.NarrowSignals;

namespace Sdr.Tests.Dsp.Demodulators;

[Trait("Scope", "Chain")]
public class SidebandTests
{
    [Theory]
    [InlineData("usb", 1, 8000, 0)]
    [InlineData("usb", 1, 250_000, -61_234)]
    [InlineData("lsb", -1, 12_001, 700)]
    public void TwoTonesAreCleanAndTheOtherSidebandIsGone(string mode, int side, double rateHz, double offsetHz)
    {
        Complex[] Tone(double hz) => Signals.Carrier(1, rateHz, offsetHz + side * hz, 0.1);
        var heard = Heard.From(Signals.Add(Signals.Add(Tone(700), Tone(1900)), Tone(-400)), rateHz,
            new(Mode.Find(mode)!, offsetHz));

        Assert.InRange(heard.SinadDb(700, 1900), 75, 200);
        Assert.InRange(heard.LevelDb(700) - heard.LevelDb(400), 100, 300);
    }

    [Theory]
    [InlineData(700, null, 400)]
    [InlineData(450, 50.0, -60)]
    [InlineData(300, 2000.0, -400)]
    public void MorseIsHeardAtItsPitchWithoutItsNeighbour(double pitchHz, double? bandwidthHz, double neighbourHz)
    {
        Complex[] iq = Signals.Add(Signals.Carrier(1.8, 8000, 1000), Signals.Carrier(1.8, 8000, 1000 + neighbourHz), 30);
        var heard = Heard.From(
            iq, 8000, new(Mode.Cw, 1000) { CwPitchHz = pitchHz, BandwidthHz = bandwidthHz, Agc = AgcPreset.Fast });

        Assert.InRange(heard.SinadDb(pitchHz), 70, 200);
    }

    [Theory]
    [InlineData("usb")]
    [InlineData("cw")]
    public void TheAudioKeepsTimeWithTheSamples(string mode)
    {
        Complex[] iq = Keyed(Signals.Carrier(1, RateHz, mode == "usb" ? 1000 : 0, 0.1), 0.3, 2);
        float[] audio = Heard.From(iq, RateHz, new(Mode.Find(mode)!) { Agc = AgcPreset.Off }).Audio;

        Assert.Equal(48_000, audio.Length);
        Assert.InRange(Array.FindIndex(audio, x => x > 0.05) / 48e3, 0.3, 0.312);
        Assert.InRange(Array.FindLastIndex(audio, x => x > 0.05) / 48e3, 0.99, 1);
    }

    [Theory]
    [InlineData("usb", 1000, 15)]
    [InlineData("lsb", -1000, 25)]
    [InlineData("cw", 0, 25)]
    public void TheNoiseInALongPauseStaysWellUnderTheSignal(string mode, double toneHz, double snrDb)
    {
        Complex[] iq = Keyed(Signals.Carrier(4, 16_000, toneHz), 0, 0.8, 16_000);
        var heard = Heard.From(Signals.WithNoise(iq, snrDb, 2700, 16_000, seed: 1), 16_000, new(Mode.Find(mode)!));

        Assert.InRange(Meters.RmsDb(heard.Between(0.3, 0.7)), -25, -9);
        Assert.InRange(Meters.RmsDb(heard.Settled), -42, -36);
    }
}
