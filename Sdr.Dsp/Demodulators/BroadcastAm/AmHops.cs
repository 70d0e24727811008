using Sdr.Dsp.Spectrum;

namespace Sdr.Dsp.Demodulators.BroadcastAm;

/// <summary>The grid of time and frequency that broadcast AM's stages share.</summary>
internal static class AmHops
{
    public const double RateHz = 48_000;

    /// <summary>Windows are then 43 ms: they part a voice's harmonics, and are long against an echo of a few ms.</summary>
    public const int Length = 512;

    /// <summary>The plain detector and the spectrum take two hops at a time.</summary>
    public const int FrameLength = 2 * Length;

    public const double Seconds = Length / RateHz;

    public const int WindowLength = ShortTimeSpectrum.Overlap * Length;

    public const double BinHz = RateHz / WindowLength;

    /// <summary>Up to 10.5 kHz.</summary>
    public const int Bins = 448;

    /// <summary>The power in its bin of a line whose amplitude is 1: the square of the sine window's sum.</summary>
    public const float LinePower = (float)(4.0 * WindowLength * WindowLength / Math.PI / Math.PI);

    public static int BinOf(double frequencyHz) => (int)Math.Round(frequencyHz / BinHz);

    /// <summary>The step of an exponential average with this time constant.</summary>
    public static float ShareFor(double memorySeconds) => (float)(Seconds / memorySeconds);
}
