using System.Globalization;
using System.Text;

namespace Sdr.Receiver.Text;

/// <summary>Makes text from the air, a device or a file safe to show.</summary>
internal static class PlainText
{
    /// <summary>One line without control codes: breaks become spaces, and other controls and direction marks U+FFFD.</summary>
    public static string From(string text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (Rune.IsWhiteSpace(rune))
                plain.Append(' ');
            else if (Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format)
                plain.Append('\uFFFD');
            else
                plain.Append(rune.ToString());
        }
        return plain.ToString();
    }
}
