namespace Sdr.Hardware.Audio;

/// <summary>Plays interleaved stereo at <see cref="RateHz"/>, and outlives a sound device that is missing or vanishes.</summary>
internal interface ISpeaker : IDisposable
{
    const int RateHz = 48_000;

    SpeakerStatus Status { get; }

    /// <summary>Queues sound and never waits. A live source's clock is matched to the device's by resampling.</summary>
    void Play(ReadOnlySpan<float> interleavedStereo);
}

/// <summary>The sound output at one moment.</summary>
/// <param name="Device">The device that is playing; null while there is none.</param>
/// <param name="Fault">Why there is none, and the cure.</param>
/// <param name="DelaySeconds">The sound that is queued.</param>
/// <param name="Underruns">How often the queue has run dry.</param>
internal readonly record struct SpeakerStatus(string? Device, string? Fault, double DelaySeconds, long Underruns);
