using System.Numerics;
using FftFlat;

namespace Sdr.Tests.Support;

/// <summary>Audio meters. Each reads all of the samples it is given, which should be a quarter of a second or more.</summary>
internal static class Meters
{
    // The window's main lobe reaches this many bins either side of a tone; beyond it all is 180 dB down.
    private const int ToneBins = 8;

    public static double Db(double powerRatio) => 10 * Math.Log10(Math.Max(powerRatio, 1e-30));

    public static double MeanPower(Complex[] iq) => iq.Average(x => x.Real * x.Real + x.Imaginary * x.Imaginary);

    /// <summary>A tone's mean square in dB, so a full-scale sine reads -3.01.</summary>
    public static double LevelDb(ReadOnlySpan<float> audio, double toneHz, double rateHz = 48_000)
    {
        double reachHz = ToneBins * rateHz / audio.Length;
        return Db(PowerWhere(Spectrum(audio), rateHz, hz => Math.Abs(hz - toneHz) <= reachHz));
    }

    /// <summary>The tones over all else from 20 Hz to 15 kHz, unweighted.</summary>
    public static double SinadDb(ReadOnlySpan<float> audio, double[] tonesHz, double rateHz = 48_000)
    {
        double reachHz = ToneBins * rateHz / audio.Length;
        double[] spectrum = Spectrum(audio);
        bool IsTone(double hz) => Array.Exists(tonesHz, toneHz => Math.Abs(hz - toneHz) <= reachHz);
        double rest = PowerWhere(spectrum, rateHz, hz => hz is >= 20 and < 15_000 && !IsTone(hz));
        return Db(PowerWhere(spectrum, rateHz, IsTone)) - Db(rest);
    }

    public static double RmsDb(ReadOnlySpan<float> audio)
    {
        double sum = 0;
        foreach (float sample in audio)
            sum += (double)sample * sample;
        return Db(sum / audio.Length);
    }

    /// <summary>A filter's gain at one frequency, by the definition.</summary>
    public static double GainOf(float[] taps, double frequencyHz, double rateHz)
    {
        Complex sum = 0;
        for (int k = 0; k < taps.Length; k++)
            sum += taps[k] * Complex.FromPolarCoordinates(1, -2 * Math.PI * frequencyHz / rateHz * k);
        return sum.Magnitude;
    }

    private static double PowerWhere(double[] spectrum, double rateHz, Func<double, bool> isCounted) =>
        spectrum.Where((_, k) => isCounted(k * rateHz / 2 / spectrum.Length)).Sum();

    /// <summary>Power by bin, through a seven-term Blackman-Harris window.</summary>
    private static double[] Spectrum(ReadOnlySpan<float> audio)
    {
        ReadOnlySpan<double> terms =
        [
            0.27105140069342, -0.43329793923448, 0.21812299954311, -0.06592544638803,
            0.01081174209837, -0.00077658482522, 0.00001388721735,
        ];
        var bins = new Complex[BitOperations.RoundUpToPowerOf2((uint)audio.Length)];
        double energy = 0;
        for (int n = 0; n < audio.Length; n++)
        {
            double window = 0;
            for (int k = 0; k < terms.Length; k++)
                window += terms[k] * Math.Cos(2 * Math.PI * k * n / audio.Length);
            bins[n] = window * audio[n];
            energy += window * window;
        }
        new FastFourierTransform(bins.Length).Forward(bins);
        return Array.ConvertAll(bins[..(bins.Length / 2)], x =>
            2 * (x.Real * x.Real + x.Imaginary * x.Imaginary) / (bins.Length * energy));
    }
}
