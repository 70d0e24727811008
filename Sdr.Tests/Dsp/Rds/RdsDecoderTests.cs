using System.Numerics.Tensors;
using Sdr.Dsp;
using Sdr.Dsp.Rds;

namespace Sdr.Tests.Dsp.Rds;

[Trait("Scope", "Chain")]
public class RdsDecoderTests
{
    private const ushort Pi = 0xD3A5;
    private const double RateHz = 160_000;

    [Theory]
    [InlineData(125_000, 0, 0)]
    [InlineData(171_000, 1.57, 250)]
    [InlineData(240_000, 0.8, -250)]
    [InlineData(700_000, 2.5, 100)]
    public void EveryGroupIsReadWithNoPilotAtAnyRatePhaseAndClock(double rateHz, double phaseRadians, double clockPpm)
    {
        ushort[][] sent = RdsSignals.RandomGroups(Pi, 12, seed: 1);
        sent[5] = [Pi, 0x0D48, Pi, 0x4142];

        List<RdsGroup> groups = Decode(Subcarrier(sent, rateHz, phaseRadians), rateHz * (1 + clockPpm / 1e6));

        // The very first bit has no symbol before it to differ from.
        Assert.Equal(sent[1..], groups.Where(group => group.IsWhole).TakeLast(11).Select(Words));
        Assert.Equal(sent[0][1..], Words(groups[0] with { A = 0 })[1..]);
    }

    [Fact]
    public void BlockSizesDoNotMatter()
    {
        float[] multiplex = Subcarrier(RdsSignals.RandomGroups(Pi, 4, seed: 2), RateHz);
        List<RdsGroup> whole = Decode(multiplex, RateHz);

        Assert.Equal(4, whole.Count);
        Blocks.InAnySizes(multiplex.Length, blocks => Assert.Equal(whole, Decode(multiplex, RateHz, blocks)));
    }

    [Fact]
    public void WeakStationsMeetTheirFigures()
    {
        const double IqRateHz = 360_000, OffsetHz = -31_000, Seconds = 7;
        ushort[][] sent = RdsSignals.RandomGroups(Pi, (int)(Seconds / RdsSignals.GroupSeconds), seed: 3);
        var station = new IqArray(Signals.Shift(RdsSignals.Station(Seconds, IqRateHz, sent, seed: 3), OffsetHz, IqRateHz));
        var noise = new IqArray(Signals.Noise(station.Length, 0, 200_000, IqRateHz, seed: 4));
        var received = new IqArray(station.Length);
        int wrong = 0;
        foreach ((double cnrDb, double leastShare) in new[] { (30, 0.97), (14, 0.88), (12, 0.45) })
        {
            List<RdsGroup> groups = [];
            var tuner = new Tuner(IqRateHz, new(Mode.Wfm, OffsetHz) { DecodeRds = true });
            tuner.RdsGroupReceived += (group, _) => groups.Add(group);
            TensorPrimitives.MultiplyAdd(noise.I, (float)Math.Pow(10, -cnrDb / 20), station.I, received.I);
            TensorPrimitives.MultiplyAdd(noise.Q, (float)Math.Pow(10, -cnrDb / 20), station.Q, received.Q);
            float[] audio = new float[tuner.MaxOutput(16_384)];
            foreach (Range block in Blocks.Cut(received.Length, [16_384]))
                tuner.Process(received.Span[block], audio);
            tuner.Flush(audio);

            Assert.InRange(CountRight(groups, sent), leastShare * sent.Length, sent.Length);
            wrong += groups.Count(group => group.IsWhole) - CountRight(groups, sent);
        }
        Assert.InRange(wrong, 0, 2);
    }

    [Fact]
    public void ClicksAreCorrected()
    {
        ushort[][] sent = RdsSignals.RandomGroups(Pi, 60, seed: 5);
        float[] multiplex = Subcarrier(sent, RateHz);
        var random = new Random(6);

        // Each is one whole turn of the carrier's phase; about one falls in every block.
        for (int click = 0; click < 4 * sent.Length; click++)
            multiplex[random.Next(multiplex.Length)] += (float)(RateHz / 75_000) * (random.Next(2) * 2 - 1);
        List<RdsGroup> groups = Decode(multiplex, RateHz);

        Assert.InRange(CountRight(groups, sent), 54, 60);
        Assert.Equal(groups.Count(group => group.IsWhole), CountRight(groups, sent));
    }

    [Theory]
    [InlineData(0.0004, 0)]
    [InlineData(0.0313, 0)]
    [InlineData(0, 0.5)]
    [InlineData(0.0171, 0.5)]
    public void ASlipOrAFadeCostsLittleMoreThanItself(double cutSeconds, double fadeSeconds)
    {
        ushort[][] sent = RdsSignals.RandomGroups(Pi, 40, seed: 7);
        float[] multiplex = Subcarrier(sent, RateHz);
        int at = Signals.Count(1.5, RateHz);
        Noise(fadeSeconds, seed: 8).CopyTo(multiplex, at);

        List<RdsGroup> groups = Decode([.. multiplex[..at], .. multiplex[(at + Signals.Count(cutSeconds, RateHz))..]], RateHz);

        Assert.InRange(CountRight(groups, sent), sent.Length - 5 - fadeSeconds / RdsSignals.GroupSeconds, sent.Length);
        Assert.Equal(groups.Count(group => group.IsWhole), CountRight(groups, sent));
    }

    [Fact]
    public void NoiseSilenceAndABareSubcarrierGiveNoGroup()
    {
        float[] tone = Array.ConvertAll(Signals.Tone(1, RateHz, 57_800, 0.04), x => (float)x);

        Assert.Empty(Decode([.. Noise(20, seed: 9), .. new float[(int)RateHz], .. tone], RateHz));
    }

    [Fact]
    public void ASteadyStationIsNamedInTwoSecondsAndThenAllocatesNothing()
    {
        float[] multiplex = Subcarrier(RdsSignals.Schedule(Pi, "STEADY", 4), RateHz);
        var decoder = new RdsDecoder(RateHz);
        int half = 2 * (int)RateHz;
        decoder.Process(multiplex.AsSpan(0, half));
        Assert.Equal(("STEADY  ", "A synthetic station"), (decoder.Station?.Name, decoder.Station?.RadioText));

        long before = GC.GetAllocatedBytesForCurrentThread();
        decoder.Process(multiplex.AsSpan(half, half));

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static float[] Subcarrier(ushort[][] groups, double rateHz, double phaseRadians = 0) => Array.ConvertAll(
        RdsSignals.AddTo(new double[Signals.Count(groups.Length * RdsSignals.GroupSeconds, rateHz)], groups, rateHz,
            phaseRadians), x => (float)x);

    private static float[] Noise(double seconds, int seed)
    {
        var random = new Random(seed);
        return Array.ConvertAll(new float[Signals.Count(seconds, RateHz)], _ => 2 * random.NextSingle() - 1);
    }

    private static List<RdsGroup> Decode(float[] multiplex, double rateHz, IReadOnlyList<Range>? blocks = null)
    {
        List<RdsGroup> groups = [];
        var decoder = new RdsDecoder(rateHz);
        decoder.GroupReceived += (group, _) => groups.Add(group);
        foreach (Range block in blocks ?? Blocks.Cut(multiplex.Length, [4096]))
            decoder.Process(multiplex.AsSpan(block));
        decoder.Flush();
        return groups;
    }

    private static ushort[] Words(RdsGroup group) => [group.A!.Value, group.B!.Value, group.C!.Value, group.D!.Value];

    private static int CountRight(List<RdsGroup> groups, ushort[][] sent) =>
        groups.Count(group => group.IsWhole && sent.Any(Words(group).SequenceEqual));
}
