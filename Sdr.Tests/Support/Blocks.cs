using CsCheck;

namespace Sdr.Tests.Support;

/// <summary>Cuts a signal into blocks of arbitrary sizes, to show that a stage does not care.</summary>
internal static class Blocks
{
    /// <summary>Runs a check on repeatable draws from a generator.</summary>
    public static void ForAll<T>(Gen<T> generator, Action<T> check, int draws = 12)
    {
        var random = new PCG(1, 20_261_218);
        for (int draw = 0; draw < draws; draw++)
            check(generator.Generate(random, null, out _));
    }

    /// <summary>Runs a check with the signal whole, one sample at a time, and cut at random, empty blocks included.</summary>
    public static void InAnySizes(int length, Action<IReadOnlyList<Range>> check, int draws = 4)
    {
        check([0..length]);
        check(Cut(length, [1]));
        ForAll(Gen.OneOf(Gen.Int[0, 40], Gen.Int[0, 5000]).Array[8], sizes => check(Cut(length, [.. sizes, 1])), draws);
    }

    /// <summary>Consecutive ranges that take the sizes in turn.</summary>
    public static IReadOnlyList<Range> Cut(int length, int[] sizes)
    {
        var blocks = new List<Range>();
        for (int start = 0, end; start < length; start = end)
        {
            end = Math.Min(length, start + sizes[blocks.Count % sizes.Length]);
            blocks.Add(start..end);
        }
        return blocks;
    }
}
