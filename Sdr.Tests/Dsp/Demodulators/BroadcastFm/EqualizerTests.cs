using System.Numerics;
using Sdr.Dsp.Demodulators;
using Sdr.Dsp.Demodulators.BroadcastFm;

namespace Sdr.Tests.Dsp.Demodulators.BroadcastFm;

public class EqualizerTests
{
    private static readonly FmScene Scene = new(Frames.RateHz, 0, Seconds: 0.4);

    /// <summary>Each echo is a gain in dB, a delay in samples and a Doppler shift in hertz.</summary>
    [Theory]
    [InlineData(-40, new double[] { -6, 8, 0 })]
    [InlineData(-35, new double[] { -5, 3, 0, -9, 13, 0, -14, 31, 0 })]
    [InlineData(-35, new double[] { -7, 69, 0 })]
    [InlineData(-35, new double[] { -9, -5, 0 })]
    [InlineData(-25, new double[] { -7, 5, 12, -12, 21, -8 })]
    public void TheDirectPathIsRecovered(double mostErrorDb, double[] echoes)
    {
        Complex[] sent = Scene.ProgrammeStation(seed: 1), iq = sent;
        foreach (double[] echo in echoes.Chunk(3))
        {
            Complex[] late =
                [.. sent.Select((_, n) => sent[Math.Clamp(n - (int)echo[1], 0, sent.Length - 1)] * Complex.ImaginaryOne)];
            iq = Signals.Add(iq, Signals.Shift(late, echo[2], Scene.RateHz), echo[0]);
        }
        (Complex[] output, double? echoDb) = Equalize(Scene.WithNoise(iq, 55));

        // The error is in the frequency, as a share of 75 kHz: a constant phase is not heard.
        double error = Enumerable.Range(output.Length / 2, output.Length / 2 - 8).Average(n =>
            Math.Pow((output[n + 8] / output[n] * sent[n] / sent[n + 8]).Phase / 8 * Scene.RateHz / (Math.Tau * 75_000), 2));
        Assert.InRange(Meters.Db(error), -200, mostErrorDb - 10);
        Assert.Equal(Meters.Db(echoes.Chunk(3).Sum(echo => Math.Pow(10, echo[0] / 10))), echoDb!.Value, 2.0);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(20)]
    public void WithNoEchoItIsAPlainDelay(double cnrDb)
    {
        Complex[] iq = Scene.WithNoise(Scene.ProgrammeStation(seed: 1), cnrDb);
        (Complex[] output, double? echoDb) = Equalize(iq);

        Assert.Null(echoDb);
        Assert.InRange(output.Zip(iq, (a, b) => (a - b).Magnitude).Max(), 0, 2e-7);
    }

    [Fact]
    public void TheTapsFollowProgrammeThatBeginsAfterALongPause()
    {
        FmScene scene = Scene with { Seconds = 1.6 };
        int pause = Signals.Count(1.3, scene.RateHz);
        double[] audio = new double[Signals.Count(scene.Seconds, scene.RateHz)];
        Signals.Programme(0.3, scene.RateHz, seed: 3).CopyTo(audio, pause);
        Complex[] iq = Signals.WithEcho(Signals.WithEcho(scene.Station(audio, audio), -7, 50, 1), -12, 19, -2);
        Complex[] output = Equalize(scene.WithNoise(iq, 50)).Output;

        Assert.InRange(Envelope.Of(new IqArray(output[^60_000..]).Span).Ripple, 0, 1e-3);
    }

    [Fact]
    public void AStepInTheRadiosGainIsNotTakenForAnEcho()
    {
        Complex[] iq = Signals.WithEcho(Scene.ProgrammeStation(seed: 1), -6, 8, 1);
        Complex[] output = Equalize([.. iq.Select((x, n) => n < iq.Length / 2 ? x : 30 * x)]).Output;

        Assert.InRange(Envelope.Of(new IqArray(output[^30_000..]).Span).Ripple, 0, 1e-4);
    }

    private static (Complex[] Output, double? EchoDb) Equalize(Complex[] iq)
    {
        var equalizer = new Equalizer(Frames.RateHz, Frames.Length);
        Complex[] output = Frames.Through(iq, equalizer.DelaySamples, frame =>
        {
            Envelope envelope = Envelope.Of(frame);
            return equalizer.Process(frame, envelope, envelope.Ripple);
        });
        return (output, equalizer.EchoDb);
    }
}
