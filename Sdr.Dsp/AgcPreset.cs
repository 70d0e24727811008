namespace Sdr.Dsp;

/// <summary>How the loudness of AM, sideband and Morse is levelled.</summary>
public enum AgcPreset
{
    /// <summary>The gain holds through the pauses of speech before it recovers.</summary>
    Slow,

    /// <summary>The gain follows quick fading.</summary>
    Fast,

    /// <summary>The gain is 1.</summary>
    Off,
}
