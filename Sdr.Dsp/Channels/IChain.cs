namespace Sdr.Dsp.Channels;

/// <summary>A tuner's stages, from one restart to the next.</summary>
internal interface IChain
{
    TunerStatus Status { get; }

    /// <summary>Takes on new settings with nothing reset, unless they need another chain.</summary>
    bool TryApply(TunerSettings settings);

    void Process(IqSpan samples, AudioQueue audio);

    /// <summary>The samples have ended: reports any data that was still being decided.</summary>
    void Flush(AudioQueue audio);

    /// <summary>
    /// Pushes out the audio that the stages still hold, with silence, until <paramref name="count"/> samples are queued.
    /// </summary>
    void Drain(AudioQueue audio, int count);
}
