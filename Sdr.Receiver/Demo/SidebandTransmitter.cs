using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Modulators;
using Sdr.Receiver.Demo.Music;

namespace Sdr.Receiver.Demo;

/// <summary>
/// Single sideband by phasing: Q is the same music as I, a quarter-turn behind for the upper sideband and ahead for the lower.
/// </summary>
internal sealed class SidebandTransmitter(Song song, bool isUpper, Airtime airtime) : ITransmitter
{
    private const double LowHz = 300;
    private const double HighHz = 2700;
    private const double Gain = 2.5;

    private readonly Synthesizer _inPhase = new(song, airtime, Synthesizer.Passing(LowHz, HighHz, Gain));
    private readonly Synthesizer _quadrature =
        new(song, airtime, Synthesizer.Passing(LowHz, HighHz, new Complex(0, isUpper ? -Gain : Gain)));

    public void Next(IqSpan chunk)
    {
        _inPhase.Next(chunk.I);
        _quadrature.Next(chunk.Q);
    }
}
