using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Demodulators.BroadcastFm;

namespace Sdr.Tests.Dsp.Demodulators.BroadcastFm;

public class IfFilterTests
{
    private static readonly FmScene Scene = new(Frames.RateHz, 0, Seconds: 0.2);

    [Theory]
    [InlineData(62e3, 178e3)]
    [InlineData(156e3, 100e3)]
    [InlineData(86e3, 86e3)]
    public void EachEdgeKeepsItsOwnSpecification(double lowerHz, double upperHz)
    {
        var bank = new IfFilterBank(Scene.RateHz);
        var taps = new IqArray(bank.Length);
        bank.WriteTaps(new(bank.IndexOf(lowerHz), bank.IndexOf(upperHz)), taps.Span);

        for (double hz = -Scene.RateHz / 2; hz < Scene.RateHz / 2; hz += 1000)
        {
            Complex gain = Enumerable.Range(0, bank.Length).Aggregate(Complex.Zero, (sum, n) =>
                sum + taps[n] * Complex.FromPolarCoordinates(1, Math.Tau * hz * (n - bank.Length / 2) / Scene.RateHz));
            var spec = IfFilterBank.SpecFor(hz < 0 ? lowerHz : upperHz);
            if (Math.Abs(hz) <= spec.PassHz || Math.Abs(hz) >= spec.StopHz)
                Assert.InRange(Meters.Db(Math.Pow((gain - (Math.Abs(hz) <= spec.PassHz ? 1 : 0)).Magnitude, 2)), -400, -65);
        }
    }

    [Fact]
    public void TheMeterGivesTheRippleThatTheFilterLeaves()
    {
        var bank = new IfFilterBank(Scene.RateHz);
        var meter = new IfRippleMeter(bank);
        var centering = new IqArray([.. Enumerable.Repeat(Complex.One, bank.Length)]);
        Complex[] carriers = Signals.Add(Signals.Carrier(Scene.Seconds, Scene.RateHz, 1000),
            Signals.Add(Signals.Carrier(Scene.Seconds, Scene.RateHz, 131_000),
                Signals.Carrier(Scene.Seconds, Scene.RateHz, -127_300), -6), -20);
        int frames = 0;
        Frames.Feed(carriers, frame => meter.Measure(frame, centering.Span, 1f / ++frames, new(bank.Open, bank.Open)));
        (int narrow, int wide) = (bank.IndexOf(92e3), bank.IndexOf(178e3));

        Assert.Equal(-20, Meters.Db(meter[new(narrow, wide)]), 0.5);
        Assert.Equal(-26, Meters.Db(meter[new(wide, narrow)]), 0.5);
        Assert.InRange(Meters.Db(meter[new(narrow, narrow)]), -200, -55);
    }

    [Theory]
    [InlineData(-200, -200, 200, 200, 200, 200)]
    [InlineData(15, -200, 86, 116, 156, 178)]
    [InlineData(-200, 15, 156, 178, 86, 116)]
    [InlineData(15, 15, 86, 116, 86, 116)]
    public void ANeighbourNarrowsOnlyItsOwnSide(double belowDb, double aboveDb, int leastLowerKhz, int mostLowerKhz,
        int leastUpperKhz, int mostUpperKhz)
    {
        Complex[] iq =
            Signals.Add(Scene.ProgrammeStation(seed: 1), Signals.Shift(Scene.ProgrammeStation(2), -200e3, Scene.RateHz), belowDb);
        Passband passband = Choose(Signals.Add(iq, Signals.Shift(Scene.ProgrammeStation(3), 200e3, Scene.RateHz), aboveDb));

        Assert.InRange(-passband.LowHz / 1e3, leastLowerKhz, mostLowerKhz);
        Assert.InRange(passband.HighHz / 1e3, leastUpperKhz, mostUpperKhz);
    }

    [Fact]
    public void HdRadiosSidebandsAreCutAtTheirInnerEdge()
    {
        Complex[] iq = Scene.ProgrammeStation(seed: 1);
        for (int k = 0; k < 16; k++)
            iq = Signals.Add(iq, Signals.Carrier(Scene.Seconds, Scene.RateHz, (k % 2 * 2 - 1) * (129e3 + 4.5e3 * k + 37 * k * k)),
                -26);
        Passband passband = Choose(iq);

        Assert.InRange(-passband.LowHz, 108e3, 129e3);
        Assert.InRange(passband.HighHz, 108e3, 129e3);
    }

    [Fact]
    public void AnEchoIsNoReasonToNarrow() =>
        Assert.InRange(Choose(Signals.WithEcho(Scene.ProgrammeStation(seed: 1), -4, 9, 2)).WidthHz, 200e3, 400e3);

    private static Passband Choose(Complex[] iq)
    {
        var filter = new IfFilter(Scene.RateHz, bandwidthHz: null);
        Frames.Feed(iq, frame => filter.Process(frame, 0, frame));
        return filter.Passband;
    }
}
