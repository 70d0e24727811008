using System.Runtime.CompilerServices;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Filters;

/// <summary>Removes DC with H(z) = (1 - z^-1) / (1 - a z^-1), where a sets the notch width.</summary>
internal sealed class DcBlocker(double cutoffHz, double sampleRateHz)
{
    private readonly double _pole = Math.Exp(-2 * Math.PI * cutoffHz / sampleRateHz);

    /// <summary>The DC estimate. Presetting it avoids the transient of a known step.</summary>
    public double Dc { get; set; }

    [MethodImpl(Simd.Hot)]
    public void Process(Span<float> samples)
    {
        // The state is a double because a float cannot hold a pole this near 1.
        double pole = _pole, gain = 1 - pole, dc = Dc;
        foreach (ref float sample in samples)
        {
            double input = sample;
            sample = (float)(input - dc);
            dc = Simd.HasFma ? Math.FusedMultiplyAdd(pole, dc, gain * input) : pole * dc + gain * input;
        }

        // In silence the state would decay into denormals.
        Dc = Math.Abs(dc) < 1e-20 ? 0 : dc;
    }
}
