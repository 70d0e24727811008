namespace Sdr.Dsp.Mixing;

/// <summary>What is wanted of a down-converter.</summary>
/// <param name="HalfWidthHz">
/// The channel is flat and free of aliases up to this far each side of its centre, and unspecified beyond.
/// </param>
/// <param name="RateHz">The output's rate.</param>
/// <param name="AllowsHigherRate">Whether a rate up to twice that will do, which spares a resampler.</param>
internal readonly record struct ChannelSpec(double HalfWidthHz, double RateHz, bool AllowsHigherRate = false);
