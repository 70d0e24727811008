using System.Text;

namespace Sdr.Receiver.Text;

/// <summary>
/// Puts accents on and takes them off. <see cref="string.Normalize()"/> needs culture data, which this program does not load.
/// </summary>
internal static class Accents
{
    /// <summary>Each accented letter is preceded by its plain one. The last few have a stroke or are ligatures.</summary>
    private static readonly string AllPairs =
        string.Concat(Enumerable.Range(0x300, 0x30).Select(accent => PairsFor((char)accent))) + "aædđiıoøoœ";

    /// <summary>In lower case and without accents, so that a search for "cafe" finds "CAFÉ".</summary>
    public static string Fold(string text) => string.Concat(Compose(text).ToLowerInvariant().Select(letter =>
        AllPairs.IndexOf(letter, StringComparison.Ordinal) is var at && at % 2 == 1 ? AllPairs[at - 1] : letter));

    /// <summary>Joins a letter and a separate accent, as macOS may save them, into the character that a keyboard types.</summary>
    public static string Compose(string text)
    {
        var composed = new StringBuilder(text.Length);
        foreach (char character in text)
        {
            string pairs = PairsFor(character);
            int at = composed.Length == 0 ? -1 : pairs.IndexOf(char.ToLowerInvariant(composed[^1]), StringComparison.Ordinal);
            if (at < 0 || at % 2 == 1)
                composed.Append(character);
            else
                composed[^1] = char.IsUpper(composed[^1]) ? char.ToUpperInvariant(pairs[at + 1]) : pairs[at + 1];
        }
        return composed.ToString();
    }

    /// <summary>Each European letter that takes an accent, followed by the two joined.</summary>
    private static string PairsFor(char accent) => accent switch
    {
        '\u0300' => "aàeèiìoòuù",
        '\u0301' => "aácćeéiílĺnńoórŕsśuúyýzź",
        '\u0302' => "aâcĉeêgĝhĥiîjĵoôsŝuûwŵyŷ",
        '\u0303' => "aãiĩnñoõuũ",
        '\u0304' => "aāeēiīoōuū",
        '\u0306' => "aăeĕgğiĭoŏuŭийуў",
        '\u0307' => "cċeėgġzż",
        '\u0308' => "aäeëiïoöuüyÿеёії",
        '\u030A' => "aåuů",
        '\u030B' => "oőuű",
        '\u030C' => "cčdďeělľnňrřsštťzž",
        '\u0327' => "cçgģkķlļnņrŗsştţ",
        '\u0328' => "aąeęiįuų",
        '\u0326' => "sștț",
        _ => "",
    };
}
