using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Levels;

/// <summary>
/// Zeroes impulses while they are still short, before any narrow filter smears them: every sample far above the recent mean
/// power, and a microsecond after it. Whatever stays that strong for much of a millisecond is a signal, and becomes the new mean.
/// It adds no delay, so it can be switched in and out without a click.
/// </summary>
internal sealed class NoiseBlanker(double sampleRateHz)
{
    /// <summary>Gaussian noise passes this many times its mean power once in 160,000 samples.</summary>
    private const float Threshold = 12;

    private const double MemorySeconds = 0.03;

    private readonly int _blankLength = 1 + (int)Math.Round(sampleRateHz * 1e-6);
    private readonly int _intervalLength = Math.Max((int)(sampleRateHz / 1000), 32);
    private readonly IqBuffer _output = new();
    private readonly FloatBuffer _powers = new();
    private double _meanPower = double.PositiveInfinity, _quietSum, _loudSum;
    private int _position, _loudCount, _blankLeft;

    /// <summary>The result lasts until the next call. The input is left as it is.</summary>
    public IqSpan Process(IqSpan input)
    {
        IqSpan output = _output.First(input.Length);
        input.CopyTo(output);
        for (int done = 0, count; done < input.Length; done += count)
        {
            count = Math.Min(input.Length - done, _intervalLength - _position);
            Blank(output.Slice(done, count));
            if ((_position += count) == _intervalLength)
                EndInterval();
        }
        return output;
    }

    private void Blank(IqSpan samples)
    {
        Span<float> powers = _powers.First(samples.Length);
        VectorMath.Powers(samples, powers);
        float threshold = (float)(Threshold * _meanPower);
        (double quietSum, int blankLeft) = (_quietSum, _blankLeft);
        for (int n = 0; n < powers.Length; n++)
        {
            if (powers[n] > threshold)
                (blankLeft, _loudCount, _loudSum) = (_blankLength, _loudCount + 1, _loudSum + powers[n]);
            else
                quietSum += powers[n];
            if (blankLeft > 0)
                (samples.I[n], samples.Q[n], blankLeft) = (0, 0, blankLeft - 1);
        }
        (_quietSum, _blankLeft) = (quietSum, blankLeft);
    }

    private void EndInterval()
    {
        double mean = _quietSum / _intervalLength + 1e-30;
        _meanPower = _loudCount > _intervalLength / 3 ? _loudSum / _loudCount
            : double.IsInfinity(_meanPower) ? mean
            : double.Lerp(_meanPower, mean,
                mean > _meanPower ? 0.5 : Math.Min(1, _intervalLength / (MemorySeconds * sampleRateHz)));
        (_position, _loudCount, _quietSum, _loudSum) = (0, 0, 0, 0);
    }
}
