using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators;

/// <summary>y[n] = arg(x[n] x[n - 1]*) fs / (2π Δf): the frequency, with the deviation Δf as 1.</summary>
internal sealed class FmDiscriminator(double deviationHz, double sampleRateHz)
{
    private readonly IqBuffer _window = new();

    /// <summary>The output for a phase step of one radian.</summary>
    public float PerRadian { get; } = (float)(sampleRateHz / (2 * Math.PI * deviationHz));

    /// <summary>A phase step is the mean frequency over one sample, so the message droops as a sinc.</summary>
    public double GainAt(double frequencyHz)
    {
        double x = Math.PI * frequencyHz / sampleRateHz;
        return x == 0 ? 1 : Math.Sin(x) / x;
    }

    /// <summary>Writes one output for each input, which it must not overlap.</summary>
    public void Process(IqSpan input, Span<float> output)
    {
        if (input.Length == 0)
            return;

        // Only the first step reaches back into the last block, but a whole vector is done with it.
        int first = Math.Min(input.Length, Simd.MaxLanes);
        IqSpan window = _window.First(first + 1);
        input[..first].CopyTo(window[1..]);
        Angles.Steps(window, PerRadian, output);
        Angles.Steps(input[(first - 1)..], PerRadian, output[first..]);
        input[^1..].CopyTo(window);
    }
}
