using System.Numerics;
using CsCheck;
using Sdr.Dsp;
using Sdr.Dsp.Channels;

namespace Sdr.Tests.Dsp.Channels;

[Trait("Scope", "Chain")]
public class AnyInputTests
{
    private const int BlockSamples = 5000;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnyRateSettingsAndSamplesGiveFiniteAudioOfTheRightLength(bool isShared) => Blocks.ForAll(Gen.Int, seed =>
    {
        var random = new Random(seed);
        double rateHz = Math.Round(8000 * Math.Pow(61.44e6 / 8000, Math.Pow(random.NextDouble(), 2)));
        double audioRateHz = random.GetItems<double>([4000, 8000, 22_050, 44_100, 48_000, 192_000], 1)[0];
        Channelizer? channelizer = isShared ? new(rateHz) : null;
        Tuner tuner = channelizer is null
            ? new(rateHz, AnySettings(random, rateHz), audioRateHz)
            : new(channelizer, AnySettings(random, rateHz), audioRateHz, null, 0);
        var audio = new float[tuner.MaxOutput(BlockSamples)];
        long samplesIn = 0, floatsOut = 0;
        void Take(int written)
        {
            Assert.False(audio.AsSpan(0, written).ToArray().Any(x => !float.IsFinite(x)), $"Seed {seed}: {tuner.Settings}");
            floatsOut += written;
        }

        for (int stretch = 0; stretch < 4; stretch++)
        {
            IqArray block = AnySamples(random);
            for (double left = Math.Min(0.25 * rateHz, 150_000); left > 0; left -= BlockSamples, samplesIn += BlockSamples)
            {
                channelizer?.Process(block.Span);
                Take(tuner.Process(block.Span, audio));
            }
            if (random.Next(3) == 0)
                tuner.Apply(AnySettings(random, rateHz));
            audio = new float[tuner.MaxOutput(BlockSamples)];
        }
        Take(tuner.Flush(audio));

        Assert.Equal(samplesIn * audioRateHz / rateHz, (double)floatsOut / tuner.AudioChannels, 0.002 * audioRateHz);
        Assert.True(double.IsFinite(tuner.Status.LevelDbfs + (tuner.Status.SnrDb ?? 0)), $"Seed {seed}: {tuner.Status}");
    }, draws: 60);

    [Fact]
    public void BroadcastFmAllocatesNothingOnceSettledEvenWithTheEqualiserAndRds()
    {
        const double RateHz = 600_000, Seconds = 3;
        Complex[] station = RdsSignals.Station(Seconds, RateHz, RdsSignals.Schedule(0x1234, "STEADY  ", Seconds), seed: 1);
        var samples = new IqArray(Signals.WithNoise(Signals.WithEcho(station, -8, 6, 1), 50, 200_000, RateHz, seed: 1));
        var tuner = new Tuner(RateHz, new(Mode.Wfm) { DecodeRds = true });
        var audio = new float[tuner.MaxOutput(BlockSamples)];
        long AllocatedBy(int fromSample, int toSample)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int start = fromSample; start < toSample; start += BlockSamples)
                tuner.Process(samples.Span.Slice(start, BlockSamples), audio);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AllocatedBy(0, 1_500_000);
        Assert.Equal(0, AllocatedBy(1_500_000, samples.Length));
        Assert.True(tuner.Status is { MultipathDb: not null, Rds.Name: "STEADY  " });
    }

    private static TunerSettings AnySettings(Random random, double rateHz)
    {
        Mode mode = random.Next(4) == 0 ? Mode.Wfm : Mode.All[random.Next(Mode.All.Count)];
        double share = Math.Clamp(1.4 * random.NextDouble() - 0.2, 0, 1);
        return new(mode, random.Next(3) == 0 ? 0 : (random.NextDouble() - 0.5) * rateHz)
        {
            BandwidthHz = random.Next(2) == 0 ? null : double.Lerp(mode.MinBandwidthHz, mode.MaxBandwidthHz, share),
            DeemphasisMicroseconds = 25 * random.Next(4),
            DecodeRds = random.Next(2) == 0,
            Squelch = random.Next(4) == 0 ? SquelchSetting.Auto : SquelchSetting.Off,
            CtcssHz = random.Next(6) == 0 ? 100 : null,
            AllowsOffsetCarriers = random.Next(2) == 0,
            Sideband = (Sideband)random.Next(3),
            NoiseBlanker = random.Next(4) == 0,
            AutoNotch = random.Next(4) == 0,
            NoiseReduction = random.Next(4) == 0,
        };
    }

    /// <summary>Silence, DC, a carrier, noise or one impulse, from the faintest level that is let in to the loudest.</summary>
    private static IqArray AnySamples(Random random)
    {
        Complex[] shape = random.Next(5) switch
        {
            0 => new Complex[BlockSamples],
            1 => Signals.Carrier(BlockSamples, 1, 0),
            2 => Signals.Carrier(BlockSamples, 1, random.NextDouble() - 0.5),
            3 => Signals.Noise(BlockSamples, 12, 1, 1, random.Next()),
            _ => [1, .. new Complex[BlockSamples - 1]],
        };
        return new(Signals.Scale(shape, random.GetItems<double>([1e-14, 1e-5, 0.5, 0.5, 30_000, 7e7], 1)[0]));
    }
}
