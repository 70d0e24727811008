using System.Numerics;

namespace Sdr.Tests.Dsp;

public class FidelityMeterTests
{
    private static readonly SyntheticProgramme Music = new(ProgrammeKind.Music, seconds: 2.5, seed: 1);
    private static readonly Range Measured = 12_000..108_000;

    [Fact]
    public void DelayPolarityAndASlowGainAreNoError()
    {
        static Complex Delay(double hz) => Complex.FromPolarCoordinates(1, -Math.Tau * hz * 1234.5 / FidelityMeter.RateHz);
        double[] sent = SyntheticProgramme.Filtered(Music.Left, hz => Math.Exp(-Math.Pow(hz / 12e3, 4)));
        double[] heard = [.. SyntheticProgramme.Filtered(sent, Delay).Select((x, n) => -x * (0.3 + n * 1e-6))];

        Assert.InRange(new FidelityMeter([Signals.Floats(sent[Measured])]).FidelityDb([Signals.Floats(heard)]), 60, 300);
    }

    /// <summary>The A curve is 0 dB at 1 kHz, -8.6 dB at 250 Hz and -1.1 dB at 8 kHz.</summary>
    [Theory]
    [InlineData(250, 48.6)]
    [InlineData(8000, 41.1)]
    public void AWhistle40DbDownCountsByTheACurve(double whistleHz, double expectedDb)
    {
        double[] sent = Signals.Tone(2.5, FidelityMeter.RateHz, 1000);
        double[] heard = [.. sent.Zip(Signals.Tone(2.5, FidelityMeter.RateHz, whistleHz, 0.01), (a, b) => a + b)];

        Assert.Equal(expectedDb, new FidelityMeter([Signals.Floats(sent[Measured])]).FidelityDb([Signals.Floats(heard)]), 0.2);
    }

    /// <summary>Half of the sound is then in a channel that should be silent.</summary>
    [Fact]
    public void MonoInPlaceOfOneSpeakerIsAsMuchErrorAsProgramme()
    {
        float[] sent = Signals.Floats(Music.Left);
        var meter = new FidelityMeter([sent[Measured], new float[sent[Measured].Length]]);

        Assert.Equal(0, meter.FidelityDb([sent, sent]), 0.1);
    }
}
