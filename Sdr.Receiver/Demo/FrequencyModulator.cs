using System.Numerics.Tensors;
using Sdr.Dsp;

namespace Sdr.Receiver.Demo;

/// <summary>
/// Makes exp(j 2π Δ ∫ m dt). A running sum overstates high frequencies, which would spoil stereo separation;
/// adding 1/24 of the next difference makes it a true integral to the fourth order.
/// </summary>
internal sealed class FrequencyModulator(double deviationHz, double rateHz)
{
    private readonly double _radiansPerUnit = Math.Tau * deviationHz / rateHz;
    private double _phase;
    private double _lastStep;

    /// <summary>The message, of peak 1, is overwritten.</summary>
    public void Modulate(Span<float> message, IqSpan output)
    {
        double phase = _phase, lastStep = _lastStep;
        foreach (ref float sample in message)
        {
            double step = sample * _radiansPerUnit;
            sample = (float)(phase + (step - lastStep) * (1.0 / 24));
            phase += step;
            lastStep = step;
        }
        (_phase, _lastStep) = (phase % Math.Tau, lastStep);
        TensorPrimitives.Cos(message, output.I);
        TensorPrimitives.Sin(message, output.Q);
    }
}
