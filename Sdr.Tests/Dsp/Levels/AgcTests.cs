using Sdr.Dsp;
using Sdr.Dsp.Levels;

namespace Sdr.Tests.Dsp.Levels;

public class AgcTests
{
    private const double RateHz = 8000;
    private const int FrameLength = 160;

    [Theory]
    [InlineData(1e-5, 1000)]
    [InlineData(3, 317)]
    [InlineData(0.01, 41)]
    public void ASteadyToneComesOutAtHalfScaleUndistorted(double amplitude, double toneHz)
    {
        float[] audio = Level(AgcPreset.Fast, 2, t => amplitude * Math.Sin(2 * Math.PI * toneHz * t))[8000..];

        Assert.InRange(audio.Max(), 0.48, 0.5);
        Assert.InRange(Meters.SinadDb(audio, [toneHz], RateHz), 100, 200);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.5199)]
    public void ASuddenStrongSignalDoesNotOvershoot(double startSeconds)
    {
        float[] audio = Level(AgcPreset.Slow, 1, t => (t < startSeconds ? 1e-4 : 1) * Tone(t));

        Assert.InRange(audio.Max(Math.Abs), 0.49, 0.5001);
        Assert.InRange(Peak(audio, startSeconds + 0.02), 0.49, 0.5001);
    }

    [Theory]
    [InlineData(false, 1, 50)]
    [InlineData(true, 0.15, 150)]
    public void TheGainHangsAndThenRisesSteadilyInDecibels(bool isFast, double hangSeconds, double dbPerSecond)
    {
        float[] audio = Level(isFast ? AgcPreset.Fast : AgcPreset.Slow, 2.6, t => (t < 0.5 ? 1 : 0.01) * Tone(t));
        double GainDb(double seconds) => 20 * Math.Log10(Peak(audio, 0.5 + seconds) / 0.005);

        Assert.Equal(0, GainDb(hangSeconds - 0.05), 0.2);
        Assert.Equal(20, GainDb(hangSeconds + 20 / dbPerSecond), 0.04 * dbPerSecond);
        Assert.Equal(40, GainDb(hangSeconds + 40 / dbPerSecond + 0.1), 0.3);
    }

    [Fact]
    public void ACrashOfStaticDoesNotHoldTheGainDown()
    {
        float[] audio = Level(AgcPreset.Slow, 1, t => (t is > 0.5 and < 0.51 ? 1 : 0.01) * Tone(t));

        Assert.InRange(audio.Max(Math.Abs), 0.49, 0.5001);
        Assert.InRange(Peak(audio, 0.72), 0.48, 0.5);
    }

    [Fact]
    public void OffOnlyDelays() => Assert.Equal(
        Signals.Real(0.08, RateHz, Tone).Select(x => (float)x), Level(AgcPreset.Off, 0.1, Tone)[FrameLength..]);

    private static double Tone(double t) => Math.Sin(2 * Math.PI * 1000 * t);

    private static float Peak(float[] audio, double seconds) => audio.Skip(Signals.Count(seconds, RateHz)).Take(16).Max(Math.Abs);

    private static float[] Level(AgcPreset preset, double seconds, Func<double, double> atTime)
    {
        float[] audio = Array.ConvertAll(Signals.Real(seconds, RateHz, atTime), x => (float)x);
        var agc = new Agc(FrameLength, RateHz);
        foreach (Range frame in Blocks.Cut(audio.Length, [FrameLength]))
            agc.Process(audio.AsSpan(frame), preset, default);
        return audio;
    }
}
