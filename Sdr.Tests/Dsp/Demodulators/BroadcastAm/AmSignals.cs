using System.Numerics;
using Sdr.Dsp.Rates;
using static Sdr.Tests.Support.NarrowSignals;

namespace Sdr.Tests.Dsp.Demodulators.BroadcastAm;

/// <summary>Synthetic AM broadcasts at 0 Hz and 48 kS/s, with a carrier of 1, and the paths that they come by.</summary>
internal static class AmSignals
{
    /// <summary>As a station's processor gives it: soft clipper → band-pass → a peak of 1.</summary>
    public static double[] Programme(ProgrammeKind kind, double seconds, int seed, double topHz = 4500, double drive = 2)
    {
        Complex AudioBand(double hz) => Math.Clamp(Math.Min((hz - 45) / 30, (topHz - hz) / 300), 0, 1);
        Complex Emphasis(double hz) => AudioBand(hz) * new Complex(1, Math.Tau * hz * 75e-6);
        double[] audio = SyntheticProgramme.Filtered(new SyntheticProgramme(kind, seconds, seed).Mono, Emphasis);
        double gain = (kind == ProgrammeKind.Tones ? 0.01 : drive) / audio.Max(Math.Abs);
        audio = SyntheticProgramme.Filtered(Array.ConvertAll(audio, x => Math.Tanh(gain * x)), AudioBand);
        double peak = audio.Max(Math.Abs);
        return Array.ConvertAll(audio, x => x / peak);
    }

    public static Complex[] Station(double[] audio, double depth = 0.95) => Signals.Am(Array.ConvertAll(audio, x => depth * x));

    /// <summary>The envelope is L+R. The phase is that of a quadrature signal which holds L-R and a 25 Hz pilot.</summary>
    public static Complex[] CQuam(Complex[] station, double[] difference) =>
        PhaseModulated(station, n => Math.Atan2(difference[n] + 0.05 * double.SinPi(50 * n / RateHz), station[n].Real));

    /// <summary>Biphase data on the carrier's phase, with smooth edges.</summary>
    public static Complex[] WithPhaseData(Complex[] station, double radians, double baud, int seed)
    {
        var random = new Random(seed);
        int[] bits = [.. Enumerable.Range(0, (int)(station.Length * baud / RateHz) + 1).Select(_ => random.OneOf(-1, 1))];
        return PhaseModulated(station, n => radians * bits[(int)(n * baud / RateHz)] * double.SinPi(2 * n * baud / RateHz));
    }

    /// <summary>A carrier with the upper sideband alone.</summary>
    public static Complex[] OneSideband(double[] audio, double depth = 0.95) =>
    [
        .. audio.Zip(SyntheticProgramme.Filtered(audio, hz => hz > 0 ? -Complex.ImaginaryOne : 0),
            (x, hilbert) => 1 + depth / 2 * new Complex(x, hilbert)),
    ];

    /// <summary>A copy that comes late, with a gain that depends on the time.</summary>
    public static Complex[] Path(Complex[] iq, double delaySeconds, Func<double, Complex> gainAt)
    {
        int delay = Signals.Count(delaySeconds, RateHz);
        return [.. iq.Select((_, n) => iq[Math.Max(n - delay, 0)] * gainAt(n / RateHz))];
    }

    public static Complex[] WithSecondPath(
        Complex[] iq, double levelDb, double delaySeconds, double dopplerHz, double phase = 1) =>
        Signals.Add(iq, Path(iq, delaySeconds, t => Complex.FromPolarCoordinates(1, phase + Math.Tau * dopplerHz * t)), levelDb);

    /// <summary>Paths of equal mean power that fade independently, each as a sum of eight Doppler-shifted rays.</summary>
    public static Complex[] WithRayleighPaths(Complex[] iq, double[] delaysSeconds, double spreadHz, int seed)
    {
        const int Rays = 8;
        var random = new Random(seed);
        double size = 1 / Math.Sqrt(Rays * delaysSeconds.Length);
        var faded = new Complex[iq.Length];
        foreach (double delaySeconds in delaysSeconds)
        {
            Complex[] late = Path(iq, delaySeconds, _ => 1);
            for (int ray = 0; ray < Rays; ray++)
            {
                Complex gain = Complex.FromPolarCoordinates(size, random.Between(0, Math.Tau));
                Complex step = Complex.FromPolarCoordinates(1, Math.Tau * random.Between(-spreadHz, spreadHz) / RateHz);
                for (int n = 0; n < late.Length; n++, gain *= step)
                    faded[n] += gain * late[n];
            }
        }
        return faded;
    }

    /// <summary>The same signal at another rate, about a millisecond late.</summary>
    public static IqArray AtRate(Complex[] iq, double rateHz)
    {
        var planar = new IqArray(iq);
        return new(
            new RateConverter(RateHz, rateHz).Process(planar.I).ToArray(),
            new RateConverter(RateHz, rateHz).Process(planar.Q).ToArray());
    }

    private static Complex[] PhaseModulated(Complex[] iq, Func<int, double> phaseAt) =>
        [.. iq.Select((x, n) => x * Complex.FromPolarCoordinates(1, phaseAt(n)))];
}
