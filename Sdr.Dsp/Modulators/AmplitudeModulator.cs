using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Modulators;

/// <summary>Makes 1 + depth × m(t).</summary>
internal static class AmplitudeModulator
{
    /// <summary>The message may be the output's I.</summary>
    public static void Modulate(ReadOnlySpan<float> message, IqSpan output, float depth = 1)
    {
        VectorMath.Combine(message, depth, message, 0, output.I, offset: 1);
        output.Q.Clear();
    }
}
