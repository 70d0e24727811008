using Sdr.Receiver.Demo.Music;

namespace Sdr.Receiver.Demo;

/// <summary>
/// A call that a two-way station makes once in every cycle: any DTMF digits, and then music in place of speech.
/// </summary>
/// <param name="FromSeconds">When it begins in the cycle.</param>
/// <param name="ToSeconds">When it ends.</param>
/// <param name="CtcssHz">Narrow FM's tone; 0 for none.</param>
/// <param name="Digits">What narrow FM dials first.</param>
/// <param name="Song">The music.</param>
/// <param name="CycleSeconds">How often it comes round.</param>
internal sealed record Transmission(
    double FromSeconds, double ToSeconds, double CtcssHz, string Digits, Song Song, double CycleSeconds = 10)
{
    public bool IsOnAirAt(double seconds) =>
        seconds % CycleSeconds is var inCycle && inCycle >= FromSeconds && inCycle < ToSeconds;
}
