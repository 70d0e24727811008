using System.Numerics;
using FftFlat;

namespace Sdr.Tests.Support;

/// <summary>Synthetic signals from their definitions, in double precision, with none of the receiver's code.</summary>
internal static class Signals
{
    public static int Count(double seconds, double rateHz) => (int)Math.Round(seconds * rateHz);

    public static double[] Real(double seconds, double rateHz, Func<double, double> atTime)
    {
        var samples = new double[Count(seconds, rateHz)];
        for (int n = 0; n < samples.Length; n++)
            samples[n] = atTime(n / rateHz);
        return samples;
    }

    public static double[] Tone(double seconds, double rateHz, double frequencyHz, double amplitude = 1) =>
        Real(seconds, rateHz, t => amplitude * Math.Sin(2 * Math.PI * frequencyHz * t));

    public static Complex[] Carrier(double seconds, double rateHz, double frequencyHz, double amplitude = 1)
    {
        var carrier = new Complex[Count(seconds, rateHz)];
        Array.Fill(carrier, amplitude);
        return Shift(carrier, frequencyHz, rateHz);
    }

    /// <summary>Noise with the falling spectrum and low crest factor of processed programme; peak 1.</summary>
    public static double[] Programme(double seconds, double rateHz, int seed, double topHz = 15_000)
    {
        var random = new Random(seed);
        int count = Count(seconds, rateHz);
        var noise = new double[BitOperations.RoundUpToPowerOf2((uint)count)];
        for (int n = 0; n < noise.Length; n++)
            noise[n] = random.NextDouble() - 0.5;
        Shape(noise, rateHz, hz => hz > 60 && hz < topHz ? 1 / Math.Sqrt(1 + hz * hz / (800 * 800)) : 0);
        double rms = Math.Sqrt(noise.Average(x => x * x));
        for (int n = 0; n < noise.Length; n++)
            noise[n] = Math.Tanh(0.8 * noise[n] / rms);
        Shape(noise, rateHz, hz => hz < topHz ? 1 : 0);
        double peak = noise.Max(Math.Abs);
        return Array.ConvertAll(noise[..count], x => x / peak);
    }

    /// <summary>Pilot-tone stereo, with 1 as 75 kHz of deviation. The audio is taken as already pre-emphasised.</summary>
    public static double[] Multiplex(double[] left, double[] right, double rateHz, double pilotHz = 19_000)
    {
        var multiplex = new double[left.Length];
        for (int n = 0; n < multiplex.Length; n++)
        {
            (double sin, double cos) = Math.SinCos(2 * Math.PI * (pilotHz * n / rateHz % 1));
            multiplex[n] = 0.45 * (left[n] + right[n] + (left[n] - right[n]) * 2 * sin * cos) + 0.09 * sin;
        }
        return multiplex;
    }

    /// <summary>
    /// Unit-power FM. The message is integrated between samples by an eight-point rule, whose droop is under 1e-5
    /// up to an eighth of the rate.
    /// </summary>
    public static Complex[] Fm(double[] message, double deviationHz, double rateHz)
    {
        ReadOnlySpan<double> weights = [68323 / 120960.0, -9531 / 120960.0, 1879 / 120960.0, -191 / 120960.0];
        var iq = new Complex[message.Length];
        double phase = 0;
        for (int n = 0; n < iq.Length; n++)
        {
            iq[n] = Complex.FromPolarCoordinates(1, phase);
            double mean = 0;
            for (int k = 0; k < weights.Length; k++)
                mean += weights[k] * (message[Math.Max(n - k, 0)] + message[Math.Min(n + 1 + k, iq.Length - 1)]);
            phase += 2 * Math.PI * deviationHz / rateHz * mean;
            phase -= 2 * Math.PI * Math.Round(phase / (2 * Math.PI));
        }
        return iq;
    }

    public static Complex[] Am(double[] message) => Array.ConvertAll(message, x => new Complex(1 + x, 0));

    public static Complex[] Shift(Complex[] iq, double frequencyHz, double rateHz)
    {
        var shifted = new Complex[iq.Length];
        Complex step = Complex.FromPolarCoordinates(1, 2 * Math.PI * frequencyHz / rateHz), turn = Complex.One;
        for (int n = 0; n < iq.Length; n++, turn *= step)
            shifted[n] = iq[n] * turn;
        return shifted;
    }

    /// <summary>a + b, with b raised by <paramref name="gainDb"/>.</summary>
    public static Complex[] Add(Complex[] a, Complex[] b, double gainDb = 0)
    {
        double gain = Math.Pow(10, gainDb / 20);
        var sum = new Complex[a.Length];
        for (int n = 0; n < sum.Length; n++)
            sum[n] = a[n] + gain * b[n];
        return sum;
    }

    public static Complex[] Scale(Complex[] iq, double gain) => Array.ConvertAll(iq, x => x * gain);

    /// <summary>
    /// White Gaussian noise that gives a unit carrier this carrier-to-noise ratio in <paramref name="bandwidthHz"/>.
    /// </summary>
    public static Complex[] Noise(int count, double cnrDb, double bandwidthHz, double rateHz, int seed)
    {
        var random = new Random(seed);
        double power = Math.Pow(10, -cnrDb / 10) * rateHz / bandwidthHz;
        var noise = new Complex[count];
        for (int n = 0; n < count; n++)
            noise[n] = Complex.FromPolarCoordinates(Math.Sqrt(-power * Math.Log(1 - random.NextDouble())),
                2 * Math.PI * random.NextDouble());
        return noise;
    }

    public static Complex[] WithNoise(Complex[] iq, double cnrDb, double bandwidthHz, double rateHz, int seed) =>
        Add(iq, Noise(iq.Length, cnrDb, bandwidthHz, rateHz, seed));

    /// <summary>Adds one echo, a whole number of samples late.</summary>
    public static Complex[] WithEcho(Complex[] iq, double gainDb, int delaySamples, double phaseRadians)
    {
        Complex gain = Complex.FromPolarCoordinates(Math.Pow(10, gainDb / 20), phaseRadians);
        var sum = (Complex[])iq.Clone();
        for (int n = delaySamples; n < sum.Length; n++)
            sum[n] += gain * iq[n - delaySamples];
        return sum;
    }

    private static void Shape(double[] samples, double rateHz, Func<double, double> gainAtHz)
    {
        var fft = new RealFourierTransform(samples.Length);
        double[] buffer = [.. samples, 0, 0];
        Span<Complex> spectrum = fft.Forward(buffer);
        for (int k = 0; k < spectrum.Length; k++)
            spectrum[k] *= gainAtHz(k * rateHz / samples.Length);
        fft.Inverse(spectrum)[..samples.Length].CopyTo(samples);
    }
}
