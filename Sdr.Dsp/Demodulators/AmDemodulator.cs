using Sdr.Dsp.Demodulators.Narrow;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators;

/// <summary>AM: adaptive filter → envelope → carrier removal.</summary>
internal sealed class AmDemodulator(DemodulatorSetup setup) : CarrierDemodulator(setup)
{
    protected override void Demodulate(IqSpan frame, Span<float> audio)
    {
        SelectStation(frame, isSymmetric: true);
        VectorMath.Magnitudes(frame, audio);
        RemoveCarrier(audio);
    }
}
