using System.Numerics;
using CsCheck;
using Sdr.Dsp.Spectrum;

namespace Sdr.Tests.Dsp.Spectrum;

public class ZoomSpectrumTests
{
    private const double CenterHz = 7e6;
    private const int Columns = 80;

    [Fact]
    public void ThePeakIsReadToAHundredthOfABin() => Blocks.ForAll(Gen.Double[-3000, 3000], toneHz =>
    {
        Trace trace = Analyse(Signals.Carrier(0.2, 8000, toneHz, 0.1), 8000, 0, 8000);

        SpectralPeak peak = trace.FindPeak(CenterHz - 4000, CenterHz + 4000)!.Value;
        Assert.Equal(CenterHz + toneHz, peak.FrequencyHz, trace.BinHz / 100);
        Assert.Equal(-20, peak.LevelDbfs, 0.05);
    });

    [Fact]
    public void AtTwoHertzAColumnItPartsTonesTenHertzAndSixtyDecibelsApart()
    {
        const double RateHz = 48_000, OffsetHz = 12_345, TunedHz = CenterHz + OffsetHz;
        Complex[] pair =
            Signals.Add(Signals.Carrier(4, RateHz, OffsetHz + 0.3), Signals.Carrier(4, RateHz, OffsetHz + 10.3), -60);

        Trace trace = Analyse(pair, RateHz, OffsetHz, 2 * Columns);

        Assert.Equal(TunedHz + 0.3, trace.FindPeak(TunedHz - 80, TunedHz + 80)!.Value.FrequencyHz, 0.05);
        SpectralPeak weak = trace.FindPeak(TunedHz + 7, TunedHz + 80)!.Value;
        Assert.Equal(TunedHz + 10.3, weak.FrequencyHz, 0.1);
        Assert.Equal(-60, weak.LevelDbfs, 0.3);
    }

    [Theory]
    [InlineData(2_400_000, 2)]
    [InlineData(2_400_000, 4)]
    [InlineData(2_048_000, 64)]
    public void AToneAtTheEdgeOfTheSpanKeepsItsLevel(double rateHz, int zoom)
    {
        double spanHz = rateHz / zoom, offsetHz = -rateHz / 5, toneHz = offsetHz + 0.49 * spanHz;

        Trace trace = Analyse(Signals.Carrier(zoom * 0.002 + 0.03, rateHz, toneHz, 0.5), rateHz, offsetHz, spanHz);

        SpectralPeak peak = trace.FindPeak(CenterHz + offsetHz - spanHz / 2, CenterHz + offsetHz + spanHz / 2)!.Value;
        Assert.Equal(CenterHz + toneHz, peak.FrequencyHz, trace.BinHz / 20);
        Assert.Equal(-6.02, peak.LevelDbfs, 0.2);
    }

    [Fact]
    public void FmWithASteadyToneHasBothItsHorns()
    {
        const double RateHz = 2.4e6;
        (ZoomSpectrum spectrum, Trace trace) = (new(), new());
        var tenPeriods = new IqArray(Signals.Fm(Signals.Tone(0.01, RateHz, 1000), 50e3, RateHz));
        spectrum.Aim(RateHz, 0, RateHz, Columns);

        for (int block = 0; block < 100; block++)
            spectrum.Process(tenPeriods.Span);
        spectrum.TryRead(0, trace);

        Assert.Equal(trace.FindPeak(-60e3, -40e3)!.Value.LevelDbfs, trace.FindPeak(40e3, 60e3)!.Value.LevelDbfs, 3.0);
    }

    [Fact]
    public void ItAllocatesNothingOnceRunning()
    {
        (ZoomSpectrum spectrum, Trace trace, IqArray block) = (new(), new(), new(16_384));
        spectrum.Aim(240_000, 10_000, 30_000, Columns);
        long AllocatedByARound()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int k = 0; k < 8; k++)
                spectrum.Process(block.Span);
            spectrum.TryRead(CenterHz, trace);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AllocatedByARound();
        Assert.Equal(0, AllocatedByARound());
    }

    /// <summary>Only the last transforms count, when the filters have settled.</summary>
    private static Trace Analyse(Complex[] samples, double rateHz, double offsetHz, double spanHz)
    {
        (ZoomSpectrum spectrum, Trace trace, IqArray input) = (new(), new(), new(samples));
        spectrum.Aim(rateHz, offsetHz, spanHz, Columns);
        int settled = input.Length * 3 / 4;
        spectrum.Process(input.Span[..settled]);
        spectrum.TryRead(CenterHz, trace);
        spectrum.Process(input.Span[settled..]);
        Assert.True(spectrum.TryRead(CenterHz, trace));
        return trace;
    }
}
