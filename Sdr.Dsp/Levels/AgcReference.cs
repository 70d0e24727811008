namespace Sdr.Dsp.Levels;

/// <summary>What, besides the audio itself, sets the AGC's gain.</summary>
/// <param name="Threshold">The level, above the channel's noise, under which the gain stops rising.</param>
/// <param name="CarrierLevel">The amplitude of AM's carrier, which lasts through pauses in the programme.</param>
/// <param name="IsNewCarrier">Whether a call begins in this frame, so that the last one's level no longer counts.</param>
internal readonly record struct AgcReference(float Threshold, float CarrierLevel = 0, bool IsNewCarrier = false)
{
    /// <summary>The gain that gives back any fading that was levelled, for a listener who has switched the AGC off.</summary>
    public float? FadeGain { get; init; }
}
