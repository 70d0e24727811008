using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Channels;
using static Sdr.Tests.Support.NarrowSignals;

namespace Sdr.Tests.Dsp.Channels;

[Trait("Scope", "Chain")]
public class OpenRangeTests
{
    [Theory]
    [InlineData("nfm", null, 48_000, false)]
    [InlineData("nfm", null, 8000, true)]
    [InlineData("nfm", 88.5, 22_050, false)]
    [InlineData("am", null, 48_000, true)]
    [InlineData("am", null, 4000, false)]
    [InlineData("usb", null, 96_000, false)]
    public void TheRangesHoldAllTheSoundAndNoSilenceWhateverTheBlocks(string mode, double? toneHz, int audioRateHz, bool shares)
    {
        double[] message = Signals.Real(4, RateHz, t => Math.Sin(Math.Tau * 1000 * t) + 0.2 * Math.Sin(Math.Tau * 88.5 * t));
        Complex[] station = mode == "nfm" ? Signals.Fm(message, 2000, RateHz)
            : mode == "am" ? AmTone(4, 1000) : Signals.Carrier(4, RateHz, 1000);
        Complex[] iq = Noisy(Signals.Add(Keyed(station, 0.5, 1.4), Keyed(station, 3, 5)), 30);
        var settings = new TunerSettings(Mode.Find(mode)!)
        {
            Squelch = SquelchSetting.Auto,
            CtcssHz = toneHz,
            AmCleanup = false,
        };

        (float[] audio, List<OpenRange> ranges) = Hear(iq, settings, audioRateHz, 997, shares);

        Assert.Equal(ranges, Hear(iq, settings, audioRateHz, 30_000, shares).Ranges);
        Assert.Equal(2, ranges.Count);
        Assert.Equal(audio.Length, ranges[1].End);
        Assert.DoesNotContain(audio[..ranges[0].Start].Concat(audio[ranges[0].End..ranges[1].Start]), x => x != 0);

        // The gate opens a frame or two before the carrier, and AM is silent until that comes.
        int slack = audioRateHz / 400;
        int startSlack = mode == "am" ? audioRateHz / 25 : slack;
        Assert.Contains(audio[..ranges[0].End][^slack..], x => x != 0);
        Assert.All(ranges, range =>
        {
            Assert.Contains(audio[range.Start..][..startSlack], x => x != 0);
            Assert.InRange(range.SnrDb!.Value, 25, 45);
            Assert.Equal(mode == "nfm" ? 88.5 : null, range.CtcssHz);
        });
    }

    [Fact]
    public void AnUnmodulatedCarrierIsOpenThoughItsAudioIsSilent()
    {
        var settings = new TunerSettings(Mode.Nfm) { Squelch = SquelchSetting.At(-40) };

        (float[] audio, List<OpenRange> ranges) = Hear(Signals.Carrier(1, RateHz, 0), settings, 48_000, 4800, shares: false);

        Assert.InRange(Meters.RmsDb(audio.AsSpan(24_000, 12_000)), double.NegativeInfinity, -100);
        Assert.InRange(Assert.Single(ranges).Length, 46_000, 48_000);
    }

    [Fact]
    public void SwitchingDenoiseOnKeepsTheSquelchInStep()
    {
        var plain = new TunerSettings(Mode.Nfm) { Squelch = SquelchSetting.At(-30) };
        TunerSettings denoised = plain with { NoiseReduction = true };
        Complex[] iq = Noisy(Keyed(FmTone(1.6, 1000, 2500), 0.6, 1.1), 60);

        (double from, double to) = Heard.From(iq, RateHz, plain, seconds => seconds < 0.2 ? plain : denoised).SoundSeconds;

        (double wantedFrom, double wantedTo) = Heard.From(iq, RateHz, denoised).SoundSeconds;
        Assert.Equal(wantedFrom, from, 0.012);
        Assert.Equal(wantedTo, to, 0.012);
        Assert.InRange(from, 0.56, 0.605);
    }

    private static (float[] Audio, List<OpenRange> Ranges) Hear(
        Complex[] iq, TunerSettings settings, int audioRateHz, int blockSamples, bool shares)
    {
        var samples = new IqArray(iq);
        Channelizer? channelizer = shares ? new(RateHz) : null;
        Tuner tuner = channelizer is null ? new(RateHz, settings, audioRateHz, 1) : new(channelizer, settings, audioRateHz, 1, 0);
        float[] buffer = new float[tuner.MaxOutput(blockSamples)];
        List<float> audio = [];
        List<OpenRange> ranges = [];
        void Keep(int count)
        {
            foreach (OpenRange range in tuner.OpenRanges)
            {
                OpenRange placed = range.ShiftedBy(audio.Count);
                if (ranges is [.., var last] && last.End == placed.Start)
                    ranges[^1] = last.Through(placed);
                else
                    ranges.Add(placed);
            }
            audio.AddRange(buffer.AsSpan(0, count));
        }

        foreach (Range block in Blocks.Cut(iq.Length, [blockSamples]))
        {
            channelizer?.Process(samples.Span[block]);
            Keep(tuner.Process(samples.Span[block], buffer));
        }
        Keep(tuner.Flush(buffer));
        return ([.. audio], ranges);
    }
}
