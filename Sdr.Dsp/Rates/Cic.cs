namespace Sdr.Dsp.Rates;

/// <summary>
/// One halving of a third-order CIC decimator in its non-recursive form, H(z) = ((1 + z^-1) / 2)³. It has no integrator to
/// overflow, so it works on floats. At any higher order, a half-band is less work and has no droop.
/// </summary>
internal static class Cic
{
    private const int Order = 3;

    public static float[] Taps => [1 / 8f, 3 / 8f, 3 / 8f, 1 / 8f];

    /// <summary>The least attenuation of anything that would alias into the passband.</summary>
    public static double AttenuationDb(double passHz, double sampleRateHz) =>
        -20 * Order * Math.Log10(Math.Tan(Math.PI * passHz / sampleRateHz));

    /// <summary>The droop: cos³(π f / fs).</summary>
    public static double GainAt(double frequencyHz, double sampleRateHz) =>
        Math.Pow(Math.Cos(Math.PI * frequencyHz / sampleRateHz), Order);
}
