namespace Sdr.Dsp.Rates;

/// <summary>
/// Changes the rate of real samples by any ratio, up or down. It is flat to 0.45 of the lower rate and passes nothing beyond
/// half of it. The one sharp filter runs near the lower rate: after decimators, or as a doubling before a short interpolator.
/// </summary>
internal sealed class RateConverter
{
    private readonly Decimator _decimator;
    private readonly List<(Resampler Resampler, FloatBuffer Output)> _steps = [];

    public RateConverter(double inputRateHz, double outputRateHz)
    {
        double edgeHz = Math.Min(inputRateHz, outputRateHz) / 2;
        var plan = new RatePlan(inputRateHz, outputRateHz, edgeHz);
        _decimator = new(plan);
        DelaySeconds = plan.DelaySeconds;
        double rateHz = plan.RateHz;
        foreach (double nextHz in (ReadOnlySpan<double>)[Math.Min(2 * rateHz, outputRateHz), outputRateHz])
        {
            if (nextHz == rateHz)
                continue;
            var resampler = new Resampler(rateHz, nextHz, edgeHz);
            _steps.Add((resampler, new()));
            DelaySeconds += resampler.DelaySamples / rateHz;
            rateHz = nextHz;
        }
    }

    public double DelaySeconds { get; }

    /// <summary>The input is overwritten. The result may lie in it, and lasts until the next call.</summary>
    public Span<float> Process(Span<float> samples)
    {
        samples = samples[.._decimator.Process(samples)];
        foreach ((Resampler resampler, FloatBuffer buffer) in _steps)
        {
            Span<float> output = buffer.First(resampler.MaxOutput(samples.Length));
            samples = output[..resampler.Process(samples, output)];
        }
        return samples;
    }
}
