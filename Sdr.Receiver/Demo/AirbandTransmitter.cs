using Sdr.Dsp;
using Sdr.Dsp.Modulators;
using Sdr.Receiver.Demo.Music;

namespace Sdr.Receiver.Demo;

/// <summary>An intermittent AM channel, with its music kept to the voice band.</summary>
internal sealed class AirbandTransmitter(Transmission transmission, TransmitterSetup setup) : ITransmitter
{
    private readonly Synthesizer _music = new(transmission.Song, setup, Synthesizer.Passing(300, 2700, 1.5));
    private readonly Keyer _key = new(setup.RateHz);
    private double _seconds = setup.StartSeconds;

    public void Next(IqSpan chunk)
    {
        _music.Next(chunk.I);
        AmplitudeModulator.Modulate(chunk.I, chunk);
        _key.Apply(transmission.IsOnAirAt(_seconds), chunk.I);
        _seconds += setup.ChunkSeconds;
    }
}
