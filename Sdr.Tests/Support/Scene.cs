using Sdr.Dsp;

namespace Sdr.Tests.Support;

/// <summary>A synthetic capture, how to tune to its station, and what should then be heard.</summary>
/// <param name="Description">What is in it, for a failure's message.</param>
/// <param name="Samples">The capture.</param>
/// <param name="RateHz">Its rate.</param>
/// <param name="Settings">The mode and the offset.</param>
/// <param name="Excerpt">
/// Each channel of the programme, from when the receiver should have settled until a little more than its delay before the end.
/// </param>
internal sealed record Scene(string Description, IqArray Samples, double RateHz, TunerSettings Settings, float[][] Excerpt)
{
    /// <summary>Each channel of the audio, at the meter's rate.</summary>
    public float[][] Hear(AdaptiveStages bypassed = AdaptiveStages.None)
    {
        int channels = Excerpt.Length;
        var tuner = new Tuner(RateHz, Settings with { Bypassed = bypassed }, FidelityMeter.RateHz, channels);
        var audio = new float[tuner.MaxOutput(Samples.Length)];
        int written = 0;
        foreach (Range block in Blocks.Cut(Samples.Length, [65_536]))
            written += tuner.Process(Samples.Span[block], audio.AsSpan(written));

        float[][] heard = [.. Excerpt.Select(_ => new float[written / channels])];
        for (int n = 0; n < written; n++)
            heard[n % channels][n / channels] = audio[n];
        return heard;
    }
}
