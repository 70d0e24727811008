using System.Numerics;
using Sdr.Dsp.Demodulators;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Finding;

/// <summary>
/// Takes the radio's DC spike out of a channel, where that steadies the envelope. It does not when the line is the
/// station's own carrier, as for a quiet station at the very centre.
/// </summary>
internal sealed class SpikeRemover(double spikeHz, double rateHz)
{
    private readonly Oscillator _down = new(-spikeHz, rateHz);
    private readonly Oscillator _up = new(spikeHz, rateHz);
    private readonly IqBuffer _cleaned = new();
    private readonly FloatBuffer _scratch = new();
    private Complex _sum;
    private long _count;

    public void Process(IqSpan frame)
    {
        IqSpan cleaned = _cleaned.First(frame.Length);
        _down.Mix(frame, cleaned);
        _sum += new Complex(VectorMath.Sum(cleaned.I), VectorMath.Sum(cleaned.Q));
        _count += frame.Length;
        VectorMath.Scale(cleaned.I, 1, offset: (float)(-_sum.Real / _count));
        VectorMath.Scale(cleaned.Q, 1, offset: (float)(-_sum.Imaginary / _count));
        _up.Mix(cleaned);
        if (Envelope.Of(cleaned, _scratch).Ripple < Envelope.Of(frame, _scratch).Ripple)
            cleaned.CopyTo(frame);
    }
}
