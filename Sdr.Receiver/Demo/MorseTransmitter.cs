using Sdr.Dsp;
using Sdr.Dsp.Modulators;

namespace Sdr.Receiver.Demo;

/// <summary>A beacon that repeats VVV DE SDR DEMO at 16 words a minute.</summary>
internal sealed class MorseTransmitter(TransmitterSetup setup) : ITransmitter
{
    private const double DotSeconds = 1.2 / 16;

    /// <summary>One character for each dot's length of time: # with the key down.</summary>
    private static readonly string Timing = "...- ...- ...-   -.. .   ... -.. .-.   -.. . -- ---       "
        .Replace(" ", "__", StringComparison.Ordinal)
        .Replace(".", "#_", StringComparison.Ordinal)
        .Replace("-", "###_", StringComparison.Ordinal);

    private readonly Keyer _key = new(setup.RateHz);
    private double _seconds = setup.StartSeconds;

    public void Next(IqSpan chunk)
    {
        chunk.I.Fill(1);
        chunk.Q.Clear();
        _key.Apply(Timing[(int)(_seconds / DotSeconds % Timing.Length)] == '#', chunk.I);
        _seconds += setup.ChunkSeconds;
    }
}
