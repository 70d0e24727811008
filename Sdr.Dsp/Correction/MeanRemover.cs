using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Correction;

/// <summary>
/// Takes the DC spike out of a whole span, a block at a time. Unlike <see cref="SpikeCanceller"/> it works in an empty FM
/// channel, but it also takes a carrier that is within a hertz of the centre.
/// </summary>
internal sealed class MeanRemover(double sampleRateHz)
{
    /// <summary>Until this much has been seen, the mean is that of everything so far.</summary>
    private const double AveragingSeconds = 0.2;

    private readonly IqBuffer _output = new();
    private double _samplesAveraged;
    private float _meanI, _meanQ;

    /// <summary>The result lasts until the next call.</summary>
    public IqSpan Process(IqSpan samples)
    {
        _samplesAveraged = Math.Min(_samplesAveraged, AveragingSeconds * sampleRateHz) + samples.Length;
        IqSpan output = _output.First(samples.Length);
        Subtract(samples.I, output.I, ref _meanI);
        Subtract(samples.Q, output.Q, ref _meanQ);
        return output;
    }

    private void Subtract(ReadOnlySpan<float> part, Span<float> output, ref float mean)
    {
        mean += (float)((VectorMath.Sum(part) - mean * part.Length) / Math.Max(1, _samplesAveraged));
        VectorMath.Combine(part, 1, part, 0, output, -mean);
    }
}
