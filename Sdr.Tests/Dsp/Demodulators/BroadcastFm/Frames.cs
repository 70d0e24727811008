using System.Numerics;
using Sdr.Dsp;

namespace Sdr.Tests.Dsp.Demodulators.BroadcastFm;

/// <summary>Runs one stage of the channel, which works on whole frames in place.</summary>
internal static class Frames
{
    public const double RateHz = 600_000;
    public const int Length = 4096;

    /// <summary>The stage's output for the whole frames, with its delay taken out.</summary>
    public static Complex[] Through(Complex[] iq, int delaySamples, Action<IqSpan> stage, int length = Length)
    {
        var samples = new IqArray(iq[..(iq.Length / length * length)]);
        foreach (Range frame in Blocks.Cut(samples.Length, [length]))
            stage(samples.Span[frame]);
        return [.. Enumerable.Range(delaySamples, samples.Length - delaySamples).Select(n => samples[n])];
    }
}
