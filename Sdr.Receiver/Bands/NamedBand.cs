using Sdr.Dsp;

namespace Sdr.Receiver.Bands;

/// <summary>
/// A band with one use. Its channels lie at <paramref name="LowHz"/> plus whole steps, up to <paramref name="HighHz"/>.
/// </summary>
internal sealed record NamedBand(string Name, double LowHz, double HighHz, Mode Mode, double StepHz)
{
    /// <summary>The outermost channels reach half a step past the limits.</summary>
    public bool Contains(double frequencyHz) => frequencyHz >= LowHz - StepHz / 2 && frequencyHz <= HighHz + StepHz / 2;
}
