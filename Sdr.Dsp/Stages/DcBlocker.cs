namespace Sdr.Dsp.Stages;

/// <summary>Removes DC from real samples with a first-order high-pass. I/Q needs one for each part.</summary>
public sealed class DcBlocker
{
    private readonly Filters.DcBlocker _blocker;

    /// <summary>Sets the notch's width.</summary>
    /// <param name="sampleRateHz">The rate of the samples.</param>
    /// <param name="cutoffHz">Where the gain is 3 dB down; at most a tenth of the rate.</param>
    public DcBlocker(double sampleRateHz, double cutoffHz)
    {
        Require.Rate(sampleRateHz);
        _blocker = new(Require.Within(cutoffHz, double.Epsilon, sampleRateHz / 10), sampleRateHz);
    }

    /// <summary>Works in place.</summary>
    public void Process(Span<float> samples) => _blocker.Process(samples);
}
