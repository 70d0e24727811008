using System.Numerics;
using Sdr.Dsp;

namespace Sdr.Benchmarks;

/// <summary>A synthetic 8-bit capture that joins onto itself, and the mode to hear it in.</summary>
internal sealed record Load(string Name, Mode Mode, double RateHz, Func<double, Complex[]> Make)
{
    public const double OffsetHz = 300_000;

    /// <summary>A whole number of the pilot's cycles, and of the offset's.</summary>
    public const double LoopSeconds = 0.25;

    public static IReadOnlyList<Load> All { get; } =
    [
        new("wfm", Mode.Wfm, 2_400_000, rateHz => Noisy(Stereo(rateHz), 45, rateHz)),
        new("wfm-20M", Mode.Wfm, 19_200_000, rateHz => Noisy(Stereo(rateHz), 45, rateHz)),
        new("wfm-weak", Mode.Wfm, 2_400_000, rateHz => Noisy(Stereo(rateHz), 20, rateHz)),
        new("wfm-echo", Mode.Wfm, 2_400_000, rateHz => Noisy(Echoing(Stereo(rateHz), rateHz), 45, rateHz)),
        new("nfm", Mode.Nfm, 2_400_000, rateHz => Noisy(Signals.Fm(Chord(rateHz, 312), 2500, rateHz), 45, rateHz)),
        new("am", Mode.Am, 2_400_000, rateHz => Noisy(Signals.Am(Chord(rateHz, 312)), 45, rateHz)),
    ];

    public byte[] Cu8() => new IqArray(Signals.Scale(Signals.Shift(Make(RateHz), OffsetHz, RateHz), 0.3)).ToCu8();

    /// <summary>Five tones, each a whole number of cycles in the loop, that fall in level as programme does.</summary>
    private static double[] Chord(double rateHz, double rootHz) => Signals.Real(LoopSeconds, rateHz, t =>
    {
        double turn = 2 * Math.PI * t;
        return 0.35 * Math.Sin(rootHz * turn) + 0.25 * Math.Sin((rootHz + 404) * turn) + 0.2 * Math.Sin((2 * rootHz + 612) * turn)
            + 0.1 * Math.Sin((5 * rootHz + 100) * turn) + 0.1 * Math.Sin(9 * rootHz * turn);
    });

    private static Complex[] Stereo(double rateHz) =>
        Signals.Fm(Signals.Multiplex(Chord(rateHz, 220), Chord(rateHz, 1108), rateHz), 75_000, rateHz);

    private static Complex[] Echoing(Complex[] iq, double rateHz) =>
        Signals.WithEcho([.. iq, .. iq], -6, (int)(15e-6 * rateHz), 2)[iq.Length..];

    private static Complex[] Noisy(Complex[] iq, double cnrDb, double rateHz) =>
        Signals.WithNoise(iq, cnrDb, 200_000, rateHz, seed: 1);
}
