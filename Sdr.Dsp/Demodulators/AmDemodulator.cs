using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators;

/// <summary>AM: adaptive filter → envelope → DC removal → AGC.</summary>
internal sealed class AmDemodulator(TunerSettings settings, Passband source) : CarrierDemodulator(settings, source)
{
    protected override void Demodulate(IqSpan frame, Span<float> audio)
    {
        Select(frame, isSymmetric: true);
        VectorMath.Magnitudes(frame, audio);
        Level(audio);
    }
}
