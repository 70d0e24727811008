using System.Numerics;

namespace Sdr.Dsp.Stages;

/// <summary>The mean power spectrum of I/Q samples. A full-scale carrier reads 0 dBFS.</summary>
public sealed class SpectrumAnalyzer
{
    private readonly Spectrum.SpectrumAnalyzer _analyzer;

    /// <summary>Starts an average.</summary>
    /// <param name="bins">A power of two from 64 to 1,048,576. The first spectrum needs four times as many samples.</param>
    public SpectrumAnalyzer(int bins)
    {
        Require.Within(bins, 64, 1 << 20);
        _analyzer = new(BitOperations.IsPow2(bins) ? bins
            : throw new ArgumentException("It must be a power of two.", nameof(bins)));
    }

    /// <summary>Adds samples to the average, and leaves them as they are.</summary>
    public void Process(IqSpan samples) => _analyzer.Process(samples);

    /// <summary>
    /// Gives the average since the last read, and starts another. Bin k lies (k - bins / 2) × rate / bins from the centre.
    /// </summary>
    /// <returns>Each bin's level, no lower than -300; empty if too few samples have come.</returns>
    public float[] ReadDbfs()
    {
        if (_analyzer.FrameCount == 0)
            return [];
        float[] levels = new float[_analyzer.Size];
        _analyzer.ReadPower(levels);
        foreach (ref float level in levels.AsSpan())
            level = 10 * MathF.Log10(Math.Max(level, 1e-30f));
        return levels;
    }
}
