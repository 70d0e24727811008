namespace Sdr.Dsp.Modulators;

/// <summary>Makes one station's signal around 0 Hz, with a carrier of amplitude 1, a chunk at a time.</summary>
internal interface ITransmitter
{
    /// <summary>
    /// Every signal is made in chunks of this many samples, which divide each frame of the mixer.
    /// </summary>
    const int ChunkLength = 448;

    void Next(IqSpan chunk);
}

/// <summary>A transmitter on a frequency, for the <see cref="SpanMixer"/>.</summary>
/// <param name="FrequencyHz">Its carrier.</param>
/// <param name="LevelDbfs">The carrier's power at the default gain.</param>
/// <param name="LeastRateHz">The slowest rate that its signal can be made at.</param>
/// <param name="CreateTransmitter">Makes its transmitter.</param>
internal sealed record SyntheticStation(
    double FrequencyHz, double LevelDbfs, double LeastRateHz, Func<TransmitterSetup, ITransmitter> CreateTransmitter);

/// <summary>
/// The rate and time at which a transmitter starts. Programmes follow from the time, so they advance while out of the span.
/// </summary>
/// <param name="RateHz">The rate it must run at.</param>
/// <param name="StartSeconds">How long the radio has been on.</param>
internal readonly record struct TransmitterSetup(double RateHz, double StartSeconds)
{
    public double ChunkSeconds => ITransmitter.ChunkLength / RateHz;
}
