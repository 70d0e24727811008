using System.Text;

namespace Sdr.Receiver.Settings.Storage;

/// <summary>
/// Joins a letter and a separate accent, as macOS may save them, into the one character that a keyboard types.
/// <see cref="string.Normalize()"/> needs culture data, which this program does not load.
/// </summary>
internal static class Accents
{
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
