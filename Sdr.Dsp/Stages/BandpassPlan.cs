using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Stages;

/// <summary>
/// How to sample a band with a real converter that runs below the band's frequency, as <c>sdr plan</c> gives it.
/// </summary>
public sealed class BandpassPlan
{
    /// <summary>Plans for one band.</summary>
    /// <param name="centerHz">The band's centre.</param>
    /// <param name="bandwidthHz">Its whole width, at most twice the centre.</param>
    public BandpassPlan(double centerHz, double bandwidthHz)
    {
        Require.Within(centerHz, 1, 1e12);
        Require.Within(bandwidthHz, 1, 2 * centerHz);
        SampleRateHz = BandpassSampling.Recommend(centerHz, bandwidthHz);
        AliasHz = BandpassSampling.AliasHz(centerHz, SampleRateHz);
        IsInverted = BandpassSampling.Inverts(BandpassSampling.ZoneOf(centerHz, SampleRateHz));
    }

    /// <summary>The lowest round rate that keeps the band in one Nyquist zone, with room for a filter's skirts.</summary>
    public double SampleRateHz { get; }

    /// <summary>Where the band's centre lies in the samples.</summary>
    public double AliasHz { get; }

    /// <summary>Whether the band comes out mirrored.</summary>
    public bool IsInverted { get; }
}
