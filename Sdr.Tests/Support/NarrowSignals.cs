using System.Numerics;

namespace Sdr.Tests.Support;

/// <summary>Synthetic narrow-band stations at 0 Hz, and what may happen to them.</summary>
internal static class NarrowSignals
{
    public const double RateHz = 48_000;

    public static Complex[] AmTone(double seconds, double toneHz, double depth = 0.8, double rateHz = RateHz) =>
        Signals.Am(Signals.Tone(seconds, rateHz, toneHz, depth));

    /// <summary>From the closed form exp(j β sin ω t), which is exact at any rate.</summary>
    public static Complex[] FmTone(double seconds, double toneHz, double deviationHz, double rateHz = RateHz) =>
        Array.ConvertAll(Signals.Tone(seconds, rateHz, toneHz, deviationHz / toneHz), phase =>
            Complex.FromPolarCoordinates(1, phase));

    /// <summary>Multiplies by a gain that depends on the time.</summary>
    public static Complex[] Faded(Complex[] iq, Func<double, double> gainAt, double rateHz = RateHz) =>
        [.. iq.Select((x, n) => x * gainAt(n / rateHz))];

    /// <summary>On the air between two times, with edges of 4 ms as a transmitter has.</summary>
    public static Complex[] Keyed(Complex[] iq, double fromSeconds, double toSeconds, double rateHz = RateHz) =>
        Faded(iq, t => Math.Pow(Math.Sin(Math.PI / 2 * Math.Clamp(Math.Min(t - fromSeconds, toSeconds - t) / 0.004, 0, 1)), 4),
            rateHz);

    public static Complex[] Noisy(Complex[] iq, double cnrDb, double bandwidthHz = 12_500) =>
        Signals.WithNoise(iq, cnrDb, bandwidthHz, RateHz, seed: 1);
}
