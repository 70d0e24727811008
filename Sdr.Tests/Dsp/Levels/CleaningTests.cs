using Sdr.Dsp.Levels;

namespace Sdr.Tests.Dsp.Levels;

public class CleaningTests
{
    [Fact]
    public void WithNothingToDoTheCleanerOnlyDelays()
    {
        float[] audio = Array.ConvertAll(Signals.Programme(0.5, 8000, seed: 1, topHz: 3000), x => (float)x);
        Blocks.InAnySizes(audio.Length, blocks =>
        {
            var (cleaner, cleaned) = (new SpectralCleaner(8000), new float[audio.Length]);
            foreach (Range block in blocks)
                cleaner.Process(audio.AsSpan(block), cleaned.AsSpan(block), notches: true, reducesNoise: false);
            Assert.InRange(cleaned.Skip(cleaner.DelaySamples).Zip(audio, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-5);
        });
    }
}
