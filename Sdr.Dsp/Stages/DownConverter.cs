using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Stages;

/// <summary>
/// Gives one channel's I/Q: it moves the channel to 0 Hz and changes the rate by any ratio. The middle 90 % of the output's
/// span is flat, and whatever lies outside that span is at least 100 dB down.
/// </summary>
public sealed class DownConverter
{
    private readonly SpanConverter _converter;

    /// <summary>Designs the filters.</summary>
    /// <param name="sampleRateHz">The input's rate.</param>
    /// <param name="offsetHz">The channel's distance from the input's centre.</param>
    /// <param name="outputRateHz">The output's rate, which is the channel's whole width; at most the input's.</param>
    public DownConverter(double sampleRateHz, double offsetHz, double outputRateHz)
    {
        Require.Rate(sampleRateHz);
        Require.Within(offsetHz, -sampleRateHz / 2, sampleRateHz / 2);
        Require.Within(outputRateHz, 1, sampleRateHz);
        _converter = new(new(0, sampleRateHz), new(offsetHz, outputRateHz));
    }

    /// <summary>Leaves the samples as they are. The result lies in the stage's memory until the next call.</summary>
    public IqSpan Process(IqSpan samples) => _converter.Process(samples);
}
