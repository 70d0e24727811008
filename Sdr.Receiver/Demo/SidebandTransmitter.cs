using Sdr.Dsp;
using Sdr.Dsp.Modulators;
using Sdr.Receiver.Demo.Music;

namespace Sdr.Receiver.Demo;

/// <summary>Music in single sideband.</summary>
internal sealed class SidebandTransmitter(Song song, bool isUpper, TransmitterSetup setup) : ITransmitter
{
    private readonly Synthesizer _music = new(song, setup, Synthesizer.Passing(300, 2700, 2.5));
    private readonly SidebandModulator _modulator = new(isUpper, setup.RateHz);

    public void Next(IqSpan chunk)
    {
        _music.Next(chunk.I);
        _modulator.Modulate(chunk.I, chunk);
    }
}
