using Sdr.Dsp.Rates;

namespace Sdr.Dsp.Stages;

/// <summary>
/// Divides the rate of real samples by a whole number. It is flat to 0.45 of the new rate, and aliases are at least 100 dB down.
/// </summary>
public sealed class Decimator
{
    private readonly RateConverter _converter;
    private readonly FloatBuffer _samples = new();

    /// <summary>Designs the filters.</summary>
    /// <param name="factor">How many inputs make one output.</param>
    public Decimator(int factor) => _converter = new(Require.Within(factor, 1, 1_000_000), 1);

    /// <summary>The result lies in the stage's memory until the next call.</summary>
    public Span<float> Process(ReadOnlySpan<float> samples)
    {
        Span<float> copy = _samples.First(samples.Length);
        samples.CopyTo(copy);
        return _converter.Process(copy);
    }
}
