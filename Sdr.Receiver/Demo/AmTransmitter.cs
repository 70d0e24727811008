using Sdr.Dsp;
using Sdr.Dsp.Modulators;
using Sdr.Receiver.Demo.Music;

namespace Sdr.Receiver.Demo;

/// <summary>Broadcast AM, 1 + m(t), with the music kept inside a 9 kHz channel.</summary>
internal sealed class AmTransmitter(Song song, TransmitterSetup setup) : ITransmitter
{
    private readonly Synthesizer _music = new(song, setup, Synthesizer.Passing(50, 4300, 1));

    public void Next(IqSpan chunk)
    {
        _music.Next(chunk.I);
        AmplitudeModulator.Modulate(chunk.I, chunk);
    }
}
