using System.Numerics;
using Sdr.Dsp;

namespace Sdr.Tests.Dsp.Demodulators.BroadcastFm;

/// <summary>Runs one stage of the channel, which works on whole frames.</summary>
internal static class Frames
{
    public const double RateHz = 600_000;
    public const int Length = 4096;

    public static void Feed(Complex[] iq, Action<IqSpan> stage)
    {
        var samples = new IqArray(iq);
        foreach (Range frame in Blocks.Cut(iq.Length / Length * Length, [Length]))
            stage(samples.Span[frame]);
    }

    /// <summary>The stage's output for the whole frames, with its delay taken out.</summary>
    public static Complex[] Through(Complex[] iq, int delaySamples, Func<IqSpan, IqSpan> stage, int length = Length)
    {
        var samples = new IqArray(iq[..(iq.Length / length * length)]);
        foreach (Range frame in Blocks.Cut(samples.Length, [length]))
            stage(samples.Span[frame]).CopyTo(samples.Span[frame]);
        return [.. Enumerable.Range(delaySamples, samples.Length - delaySamples).Select(n => samples[n])];
    }
}
