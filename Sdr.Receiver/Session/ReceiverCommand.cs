using Sdr.Dsp;

namespace Sdr.Receiver.Session;

/// <summary>Everything that can be asked of the receiver.</summary>
internal abstract record ReceiverCommand
{
    /// <summary>Digital inside the captured span; beyond it a radio is retuned. A mode may change in the same step.</summary>
    public sealed record Tune(double FrequencyHz, Mode? Mode = null) : ReceiverCommand;

    /// <summary>Changes mode, bandwidth, squelch and the like. The offset is the receiver's own business.</summary>
    public sealed record Adjust(Func<TunerSettings, TunerSettings> Change) : ReceiverCommand;

    /// <summary>0 dB leaves the audio as it is.</summary>
    public sealed record SetVolume(double VolumeDb) : ReceiverCommand;

    public sealed record SetMuted(bool IsMuted) : ReceiverCommand;

    public sealed record SetGain(string Stage, double GainDb) : ReceiverCommand;

    public sealed record SetAutomaticGain(bool IsOn) : ReceiverCommand;

    /// <summary>Starts or finishes an I/Q recording under the default name.</summary>
    public sealed record RecordIq(bool IsOn) : ReceiverCommand;

    /// <summary>Starts or finishes an audio recording under the default name.</summary>
    public sealed record RecordAudio(bool IsOn) : ReceiverCommand;

    /// <summary>Pauses a recording, or live radio, which goes on filling the rewind buffer.</summary>
    public sealed record SetPaused(bool IsPaused) : ReceiverCommand;

    /// <summary>Moves through a recording or the rewind buffer; negative is back.</summary>
    public sealed record Skip(double Seconds) : ReceiverCommand;

    public sealed record SetLooping(bool IsOn) : ReceiverCommand;

    public sealed record ReturnToLive : ReceiverCommand;

    /// <summary>Saves what the rewind buffer holds as a recording.</summary>
    public sealed record SaveRewind : ReceiverCommand;
}
