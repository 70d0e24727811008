namespace Sdr.Dsp.Rates;

/// <summary>
/// One halving of a CIC decimator in its non-recursive form, H(z) = ((1 + z^-1) / 2)^N. It has no integrator to overflow, so it
/// works on floats, and each halving takes only the order that it needs.
/// </summary>
internal static class Cic
{
    /// <summary>The least N that attenuates everything that would alias into the passband.</summary>
    public static int Order(double passHz, double attenuationDb, double sampleRateHz) =>
        (int)Math.Ceiling(attenuationDb / (-20 * Math.Log10(Math.Tan(Math.PI * passHz / sampleRateHz))));

    /// <summary>The binomial coefficients, scaled to sum to 1.</summary>
    public static float[] Taps(int order)
    {
        var taps = new float[order + 1];
        taps[0] = 1f / (1 << order);
        for (int k = 1; k <= order; k++)
            taps[k] = taps[k - 1] * (order + 1 - k) / k;
        return taps;
    }

    /// <summary>The droop: cos^N(π f / fs).</summary>
    public static double GainAt(double frequencyHz, int order, double sampleRateHz) =>
        Math.Pow(Math.Cos(Math.PI * frequencyHz / sampleRateHz), order);
}
