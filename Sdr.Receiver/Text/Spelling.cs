namespace Sdr.Receiver.Text;

/// <summary>Guesses which word was meant.</summary>
internal static class Spelling
{
    /// <summary>The candidate that a word begins, or is a slip or two away from.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        word = word.ToLowerInvariant();
        int allowed = word.TrimStart('-').Length switch { < 2 => 0, < 6 => 1, _ => 2 };
        return candidates.Where(name => Distance(name) <= allowed).MinBy(Distance);

        int Distance(string name) => allowed > 0 && name.StartsWith(word, StringComparison.Ordinal) ? 1 : Slips(word, name);
    }

    /// <summary>The letters inserted, dropped, changed or swapped between two words (Damerau-Levenshtein).</summary>
    private static int Slips(string typed, string meant)
    {
        int[,] slips = new int[typed.Length + 1, meant.Length + 1];
        for (int t = 0; t <= typed.Length; t++)
        {
            for (int m = 0; m <= meant.Length; m++)
                slips[t, m] = t == 0 || m == 0 ? t + m : Fewest(t, m);
        }
        return slips[typed.Length, meant.Length];

        int Fewest(int t, int m)
        {
            int insertedOrDropped = Math.Min(slips[t - 1, m], slips[t, m - 1]) + 1;
            int changed = slips[t - 1, m - 1] + (typed[t - 1] == meant[m - 1] ? 0 : 1);
            bool isSwap = t > 1 && m > 1 && typed[t - 1] == meant[m - 2] && typed[t - 2] == meant[m - 1];
            return Math.Min(Math.Min(insertedOrDropped, changed), isSwap ? slips[t - 2, m - 2] + 1 : int.MaxValue);
        }
    }
}
