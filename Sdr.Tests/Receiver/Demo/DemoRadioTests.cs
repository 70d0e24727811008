using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using FftFlat;
using Sdr.Dsp;
using Sdr.Dsp.Rds;
using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Demo;

namespace Sdr.Tests.Receiver.Demo;

public class DemoRadioTests
{
    [Fact]
    public void TheSameTuningGivesTheSameSamplesInAnyBlocks()
    {
        byte[] whole = Read(Open(100.5e6), 50_000);
        DemoRadio radio = Open(100.5e6);
        Assert.Equal(whole, new[] { 1, 7167, 12_832, 30_000 }.SelectMany(count => Read(radio, count)));
    }

    /// <summary>
    /// At 1 MS/s around 100.39 MHz, the station on 100.9 MHz straddles one edge, and would alias onto the other.
    /// </summary>
    [Theory]
    [InlineData(100.5e6, 2.4e6, new[] { 99.5e6, 99.9e6, 100.3e6, 100.9e6, 101.3e6 })]
    [InlineData(100.39e6, 1e6, new[] { 99.9e6, 100.3e6, 100.9e6 })]
    [InlineData(88e6, 1_000_001, new[] { 88.5e6 })]
    [InlineData(50e6, 48e3, new double[0])]
    public void NothingButStationsAndTheDcSpikeStandsAboveTheNoise(double centerHz, double rateHz, double[] stationsHz)
    {
        foreach ((double offsetHz, double densityDb) in Spectrum(Open(centerHz, rateHz)))
        {
            bool isClear = Math.Abs(offsetHz) > rateHz / 200
                && stationsHz.All(hertz => Math.Abs(centerHz + offsetHz - hertz) > 170e3);
            Assert.True(!isClear || Math.Abs(densityDb + 117.7) < 2.5, $"{densityDb} dBFS/Hz at {offsetHz} Hz");
        }
    }

    [Theory]
    [InlineData("DE", 100.3e6, 10)]
    [InlineData("US", 100.3e6, 9)]
    [InlineData("JP", 88.3e6, 10)]
    public void ItStartsOnAStereoStationWithRds(string country, double frequencyHz, int programmeType)
    {
        Region region = Region.Find(country)!;
        Assert.Equal(frequencyHz, DemoBand.StartFrequencyHz(region));
        (TunerStatus status, float[] audio) =
            Listen(Open(frequencyHz + 123e3, 600e3, region), new(Mode.Wfm, -123e3) { DecodeRds = true }, 11);

        Assert.True(status.HasPilot);
        Assert.Equal(-14, status.LevelDbfs, 0.5);
        RdsStation rds = Assert.IsType<RdsStation>(status.Rds);
        Assert.Equal(((ushort)0xDE01, "SDR DEMO", "Synthetic radio, composed as you listen", programmeType),
            (rds.Pi, rds.Name, rds.RadioText, rds.ProgrammeType));
        Assert.Equal(new DateTimeOffset(2026, 1, 1, 12, 0, 0, TimeSpan.Zero), rds.ClockTime);
        Assert.Equal(country != "JP", rds.AlternativeFrequenciesHz.Contains(91.1e6));

        float[] difference = [.. audio.Chunk(2).Select(pair => pair[0] - pair[1])];
        Assert.InRange(Meters.RmsDb(audio), -24, -10);
        Assert.InRange(Meters.RmsDb(difference) - Meters.RmsDb(audio), -10, 3);
        Assert.InRange(audio.Max(Math.Abs), 0, 0.99);
    }

    [Theory]
    [InlineData(14.2e6, 1)]
    [InlineData(7.1e6, -1)]
    public void ASidebandStationHasOnlyItsOwnSideband(double frequencyHz, int side)
    {
        (double OffsetHz, double DensityDb)[] spectrum = Spectrum(Open(frequencyHz - 10e3, 48e3));
        Assert.True(Peak(side) > Peak(-side) + 35, $"{Peak(side)} against {Peak(-side)}");

        double Peak(int sign) =>
            spectrum.Where(bin => sign * (bin.OffsetHz - 10e3) is > 300 and < 3000).Max(bin => bin.DensityDb);
    }

    [Fact]
    public void TheNarrowFmChannelComesAndGoesWithItsTone()
    {
        DemoRadio radio = Open(145.49e6, 48e3);
        var settings = new TunerSettings(Mode.Nfm, 10e3);
        Assert.InRange(Listen(radio, settings, 0.9).Status.LevelDbfs, -90, -70);
        (TunerStatus status, float[] audio) = Listen(radio, settings, 3);
        Assert.Equal(-28, status.LevelDbfs, 0.5);
        Assert.True(Meters.LevelDb(audio, 697) > Meters.LevelDb(audio, 600) + 10);
        Assert.Equal(88.5, status.CtcssHz);
        Assert.InRange(Listen(radio, settings, 3).Status.LevelDbfs, -90, -70);
    }

    [Fact]
    public void TuningAndGainActAsOnARealRadio()
    {
        DemoRadio radio = Open(50e6, 48e3);
        radio.Tune(1000e3);
        radio.SetGain("RF", 13.7);
        Assert.Equal((1000e3, 14),
            (radio.Read(new byte[4], TestContext.Current.CancellationToken).CenterHz, radio.Status.Gains[0].GainDb));
        Assert.Equal(-26, Listen(radio, new(Mode.Am, 8e3), 1).Status.LevelDbfs, 0.5);

        radio.SetGain("RF", 40);
        Assert.Contains(short.MaxValue, MemoryMarshal.Cast<byte, short>(Read(radio, 48_000)).ToArray());
    }

    [Fact]
    public void ItAllocatesNothingOnceRunning()
    {
        DemoRadio radio = Open(100.5e6, 600e3);
        byte[] buffer = Read(radio, 600_000);
        long before = GC.GetAllocatedBytesForCurrentThread();
        radio.Read(buffer, CancellationToken.None);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);
    }

    [Fact]
    public void PacedSamplesNeverComeEarly()
    {
        using var radio = new DemoRadio(Region.Europe, new RadioOptions { SampleRateHz = 48e3 }, 50e6, isPaced: true);
        var waited = Stopwatch.StartNew();
        Read(radio, 9600);
        Assert.True(waited.Elapsed.TotalSeconds >= 0.19);
    }

    [Fact]
    public void ARateOutsideItsRangeNamesTheRange() =>
        Assert.Contains("48k to 20M", Assert.Throws<SdrException>(() => Open(100e6, 8e3)).Message, StringComparison.Ordinal);

    private static DemoRadio Open(double centerHz, double? rateHz = null, Region? region = null) =>
        new(region ?? Region.Europe, new RadioOptions { SampleRateHz = rateHz }, centerHz, isPaced: false);

    private static byte[] Read(DemoRadio radio, int sampleCount)
    {
        byte[] bytes = new byte[4 * sampleCount];
        for (int done = 0; done < sampleCount;)
            done += radio.Read(bytes.AsSpan(4 * done), CancellationToken.None).SampleCount;
        return bytes;
    }

    private static IqArray Samples(DemoRadio radio, int count)
    {
        var samples = new IqArray(count);
        SampleDecoder.Decode(radio.Format, Read(radio, count), samples.Span);
        return samples;
    }

    private static (TunerStatus Status, float[] Audio) Listen(DemoRadio radio, TunerSettings settings, double seconds)
    {
        var tuner = new Tuner(radio.SampleRateHz, settings);
        IqArray samples = Samples(radio, (int)(seconds * radio.SampleRateHz));
        float[] audio = new float[tuner.MaxOutput(samples.Length)];
        int count = tuner.Process(samples.Span, audio);
        return (tuner.Status, audio[..count]);
    }

    /// <summary>Power density by Welch's method, through a squared Hann window.</summary>
    private static (double OffsetHz, double DensityDb)[] Spectrum(DemoRadio radio)
    {
        const int Bins = 1024, Frames = 200;
        double[] window = [.. Enumerable.Range(0, Bins).Select(n => Math.Pow(Math.Sin(Math.PI * n / Bins), 4))],
            power = new double[Bins];
        var transform = new FastFourierTransform(Bins);
        for (int frame = 0; frame < Frames; frame++)
        {
            IqArray samples = Samples(radio, Bins);
            Complex[] bins = [.. window.Select((weight, n) => weight * samples[n])];
            transform.Forward(bins);
            for (int k = 0; k < Bins; k++)
                power[k] += Math.Pow(bins[k].Magnitude, 2);
        }
        double scale = Frames * radio.SampleRateHz * window.Sum(weight => weight * weight);
        return [.. power.Select((sum, k) => ((k < Bins / 2 ? k : k - Bins) * radio.SampleRateHz / Bins, Meters.Db(sum / scale)))];
    }
}
