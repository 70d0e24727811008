using System.Numerics;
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

    [Fact]
    public void TheBlankerZeroesImpulsesAndNothingElse()
    {
        Complex[] clean = Signals.Carrier(0.1, 48_000, 1234, 0.01);
        var input = new IqArray([.. clean.Select((x, n) => n % 500 == 499 ? 1 : x)]);
        var expected = new IqArray([.. clean.Select((x, n) => n % 500 == 499 ? 0 : x)]);
        Blocks.InAnySizes(input.Length, blocks => Assert.Equal(expected.ToCf32(), Blank(input, blocks).ToCf32()));
    }

    [Fact]
    public void TheBlankerLetsASuddenSignalThroughWithinTwoMilliseconds()
    {
        var input = new IqArray(NarrowSignals.Faded(Signals.Carrier(0.1, 48_000, 1234), t => t < 0.0508 ? 1e-4 : 1));
        int passing = Signals.Count(0.0528, 48_000);

        Assert.Equal(input.I[passing..], Blank(input, [Range.All]).I[passing..]);
    }

    private static IqArray Blank(IqArray input, IReadOnlyList<Range> blocks)
    {
        var (blanker, output) = (new NoiseBlanker(48_000), new IqArray(input.Length));
        foreach (Range block in blocks)
            blanker.Process(input.Span[block]).CopyTo(output.Span[block]);
        return output;
    }
}
