namespace Sdr.Dsp.Stages;

/// <summary>Gives the instantaneous frequency of I/Q samples, from the phase step between each and the one before.</summary>
public sealed class FmDiscriminator
{
    private readonly Demodulators.FmDiscriminator _discriminator;
    private readonly FloatBuffer _output = new();

    /// <summary>Sets the scale.</summary>
    /// <param name="sampleRateHz">The rate of the samples.</param>
    /// <param name="deviationHz">The frequency that gives an output of 1.</param>
    public FmDiscriminator(double sampleRateHz, double deviationHz) =>
        _discriminator = new(Require.Within(deviationHz, 1e-3, 1e12), Require.Rate(sampleRateHz));

    /// <summary>Gives one value for each sample. The result lies in the stage's memory until the next call.</summary>
    public Span<float> Process(IqSpan samples)
    {
        Span<float> output = _output.First(samples.Length);
        _discriminator.Process(samples, output);
        return output;
    }
}
