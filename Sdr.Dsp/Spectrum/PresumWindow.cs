namespace Sdr.Dsp.Spectrum;

/// <summary>
/// The window of a window-presum FFT: w[n] = sinc(2 c n / N) x Blackman-Harris, four transforms long. Each bin becomes
/// a nearly flat band-pass filter, 6 dB down c bins from its centre and over 100 dB down from two bins away.
/// </summary>
internal static class PresumWindow
{
    /// <summary>The window's length, in transforms.</summary>
    public const int Folds = 4;

    private const double CutoffBins = 0.85;

    /// <summary>The shape does not depend on the size, so a short window stands for all of them.</summary>
    private static readonly float[] Model = Create(16);

    /// <summary>The width of the ideal filter that would pass as much noise as a bin does.</summary>
    public static double NoiseBandwidthBins { get; } = MeasureNoiseBandwidth();

    /// <summary>The weights, scaled so that a tone on a bin's centre keeps its amplitude.</summary>
    public static float[] Create(int size)
    {
        float[] window = new float[Folds * size];
        double sum = 0;
        for (int n = 0; n < window.Length / 2; n++)
        {
            double place = (n + 0.5) / window.Length - 0.5;
            double cosine = double.CosPi(2 * place);
            double taper = 0.35875 + 0.48829 * cosine + 0.14128 * (2 * cosine * cosine - 1)
                + 0.01168 * cosine * (4 * cosine * cosine - 3);
            double weight = taper * double.SinPi(2 * CutoffBins * Folds * place) / place;
            window[n] = window[^(n + 1)] = (float)weight;
            sum += 2 * weight;
        }
        foreach (ref float weight in window.AsSpan())
            weight = (float)(weight / sum);
        return window;
    }

    /// <summary>What a bin reads of a 0 dB tone this far from its centre.</summary>
    public static double ResponseDb(double offsetBins)
    {
        double amplitude = 0;
        for (int n = 0; n < Model.Length; n++)
            amplitude += Model[n] * double.CosPi(2 * offsetBins * Folds * ((n + 0.5) / Model.Length - 0.5));
        return 20 * Math.Log10(Math.Abs(amplitude));
    }

    /// <summary>How far a tone lies from its strongest bin, 0 to 0.5, given how much less the next strongest reads.</summary>
    public static double OffsetOfTone(double dropDb)
    {
        const int Halvings = 12;
        double low = 0, high = 0.5;
        for (int k = 0; k < Halvings; k++)
        {
            double middle = (low + high) / 2;
            if (ResponseDb(middle) - ResponseDb(1 - middle) > dropDb)
                low = middle;
            else
                high = middle;
        }
        return (low + high) / 2;
    }

    private static double MeasureNoiseBandwidth()
    {
        double energy = 0;
        foreach (float weight in Model)
            energy += weight * weight;
        return energy * Model.Length / Folds;
    }
}
