using Sdr.Dsp;
using Sdr.Dsp.Stages;

namespace Sdr.Tests.Examples;

/// <summary>How to build with the classic stages. Each keeps its state between calls, so blocks may have any size.</summary>
public class StageExamples
{
    [Fact]
    public void BuildANarrowFmReceiver()
    {
        float[] tone = Signals.Floats(Signals.Tone(seconds: 1, 48_000, 1000, amplitude: 0.2));
        IqSpan samples = new Simulator(240_000, 145.45e6, new(Mode.Nfm, 145.5e6)).Process(tone);

        // It is tuned 300 Hz off, which the discriminator turns into DC.
        IqSpan channel = new DownConverter(240_000, offsetHz: 50_300, outputRateHz: 24_000).Process(samples);
        Span<float> audio = new FmDiscriminator(24_000, deviationHz: 2500).Process(channel);
        audio = new Decimator(factor: 3).Process(audio);
        new DcBlocker(8000, cutoffHz: 20).Process(audio);
        new Agc(8000, AgcPreset.Fast).Process(audio);

        Assert.Equal(-9, Meters.LevelDb(audio[^4000..], 1000, 8000), tolerance: 0.3);
        Assert.InRange(Meters.SinadDb(audio[^4000..], [1000], 8000), 70, 200);
    }

    [Fact]
    public void UndersampleAnIfAndFindItsCarrier()
    {
        var plan = new BandpassPlan(centerHz: 455e3, bandwidthHz: 20e3);
        double rateHz = plan.SampleRateHz;
        float[] real = Signals.Floats(Signals.Tone(seconds: 0.5, rateHz, 455e3 + 3000, amplitude: 0.1));

        var analyzer = new SpectrumAnalyzer(bins: 1024);
        analyzer.Process(new HilbertConverter(rateHz).Process(real));
        float[] levels = analyzer.ReadDbfs();

        double binHz = rateHz / 2 / 1024, peakHz = rateHz / 4 + (Array.IndexOf(levels, levels.Max()) - 512) * binHz;
        Assert.Equal(plan.AliasHz + (plan.IsInverted ? -3000 : 3000), peakHz, tolerance: binHz);
        Assert.Equal(-20, levels.Max(), tolerance: 1.5);
    }
}
