namespace Sdr.Dsp.Channels;

/// <summary>A tuner's stages, from one restart to the next.</summary>
internal interface IChain
{
    TunerStatus Status { get; }

    /// <summary>Applies new settings without a reset. Returns false if they need a new chain.</summary>
    bool TryApply(TunerSettings settings);

    void Process(IqSpan samples, AudioQueue audio);

    /// <summary>The samples have ended: reports any data that was still being decided.</summary>
    void Flush(AudioQueue audio);

    /// <summary>Feeds silence to flush the stages, until <paramref name="count"/> audio samples are queued.</summary>
    void Drain(AudioQueue audio, int count);
}
