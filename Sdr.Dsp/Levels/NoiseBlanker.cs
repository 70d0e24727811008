using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Levels;

/// <summary>
/// Zeroes impulses while they are still short, before any narrow filter smears them: every sample far above the recent mean
/// power, and a few on either side. Whatever stays that strong for much of a millisecond is a signal, and becomes the new mean.
/// </summary>
internal sealed class NoiseBlanker(double sampleRateHz)
{
    /// <summary>Gaussian noise passes this many times its mean power once in nine million samples.</summary>
    private const float Threshold = 16;

    private const double MemorySeconds = 0.03;

    private readonly int _guard = (int)Math.Ceiling(sampleRateHz * 1e-6);
    private readonly int _spellLength = Math.Max((int)(sampleRateHz / 1000), 32);
    private readonly IqBuffer _window = new();
    private readonly FloatBuffer _powers = new();
    private double _meanPower = double.PositiveInfinity, _quietSum, _loudSum;
    private int _position, _loudCount, _blankLeft;

    /// <summary>The result is a few samples late, and lasts until the next call. The input is left as it is.</summary>
    public IqSpan Process(IqSpan input)
    {
        // The samples held back last time lie at the start; the result follows them, so that they can be replaced.
        IqSpan all = _window.First(input.Length + 2 * _guard), window = all[_guard..];
        all[.._guard].CopyTo(window);
        input.CopyTo(window[_guard..]);
        Span<float> powers = _powers.First(input.Length);
        VectorMath.Powers(input, powers);
        for (int done = 0, count; done < input.Length; done += count)
        {
            count = Math.Min(input.Length - done, _spellLength - _position);
            Blank(powers.Slice(done, count), window[done..]);
            if ((_position += count) == _spellLength)
                EndSpell();
        }
        window[^_guard..].CopyTo(all);
        return window[..input.Length];
    }

    private void Blank(ReadOnlySpan<float> powers, IqSpan delayed)
    {
        float threshold = (float)(Threshold * _meanPower);
        (double quietSum, int blankLeft) = (_quietSum, _blankLeft);
        for (int n = 0; n < powers.Length; n++)
        {
            if (powers[n] > threshold)
                (blankLeft, _loudCount, _loudSum) = (2 * _guard + 1, _loudCount + 1, _loudSum + powers[n]);
            else
                quietSum += powers[n];
            if (blankLeft > 0)
                (delayed.I[n], delayed.Q[n], blankLeft) = (0, 0, blankLeft - 1);
        }
        (_quietSum, _blankLeft) = (quietSum, blankLeft);
    }

    private void EndSpell()
    {
        double mean = _quietSum / _spellLength + 1e-30;
        _meanPower = _loudCount > _spellLength / 3 ? _loudSum / _loudCount
            : double.IsInfinity(_meanPower) ? mean
            : double.Lerp(_meanPower, mean, mean > _meanPower ? 0.5 : _spellLength / (MemorySeconds * sampleRateHz));
        (_position, _loudCount, _quietSum, _loudSum) = (0, 0, 0, 0);
    }
}
