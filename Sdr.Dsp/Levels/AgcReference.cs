namespace Sdr.Dsp.Levels;

/// <summary>What, besides the audio itself, keeps the AGC's gain down.</summary>
/// <param name="NoiseLevel">The r.m.s. amplitude of the noise in the channel.</param>
/// <param name="CarrierLevel">The amplitude of AM's carrier, which lasts through pauses in the programme.</param>
internal readonly record struct AgcReference(float NoiseLevel, float CarrierLevel = 0);
