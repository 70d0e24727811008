using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Stages;

/// <summary>
/// Turns real samples into I/Q at half their rate, centred on a quarter of it, and keeps a tone's amplitude. Mirror images are
/// 100 dB down, except within 0.5 % of the rate, or 100 Hz if that is more, of either end of the band.
/// </summary>
public sealed class HilbertConverter
{
    private readonly AnalyticConverter _converter;

    /// <summary>Designs the filter.</summary>
    /// <param name="sampleRateHz">The real samples' rate, at least 1000.</param>
    public HilbertConverter(double sampleRateHz) => _converter = new(Require.Within(sampleRateHz, 1e3, 1e12));

    /// <summary>The result lies in the stage's memory until the next call.</summary>
    public IqSpan Process(ReadOnlySpan<float> samples) => _converter.Process(samples);
}
