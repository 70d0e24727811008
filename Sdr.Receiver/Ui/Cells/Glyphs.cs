using System.Globalization;
using System.Text;
using Terminal.Gui.Text;

namespace Sdr.Receiver.Ui.Cells;

/// <summary>Measures text in terminal columns, and cuts it into what each cell shows.</summary>
internal static class Glyphs
{
    /// <summary>Every character below this one is a single column wide, unless a mark follows it.</summary>
    private const char FirstCombiningMark = '\u0300';

    /// <summary>Marks past this many characters are dropped from a cell.</summary>
    private const int LongestGlyph = 8;

    /// <summary>One string for each character up to the last of the symbols, so that drawing allocates none.</summary>
    private static readonly string?[] Singles = new string?[0x2800];

    public static string Of(char character) =>
        character < Singles.Length ? Singles[character] ??= character.ToString() : character.ToString();

    /// <summary>
    /// Takes one visible character from the front of the text. Whatever the text holds, it is never a control code.
    /// </summary>
    public static (string Glyph, int Columns) Take(ref ReadOnlySpan<char> text)
    {
        char first = text[0];
        if ((text.Length == 1 || !CanCombine(text[1])) && (first is >= ' ' and <= '~' || IsDrawingCharacter(first)))
        {
            text = text[1..];
            return (Of(first), 1);
        }

        // Terminals disagree on the width of joined emoji, so each letter or picture gets cells of its own.
        Rune.DecodeFromUtf16(text, out Rune rune, out int length);
        while (length < text.Length && IsMark(text[length]))
            length++;
        string glyph = PlainText.From(text[..Math.Min(length, LongestGlyph)].ToString().Replace("\uFE0F", ""));
        text = text[length..];
        if (glyph is [' ' or '\uFFFD', ..])
            return (Of(glyph[0]), 1);
        return rune.GetColumns() is > 0 and var columns && glyph.Length > 0 ? (glyph, columns) : (Of('\uFFFD'), 1);
    }

    public static int Width(ReadOnlySpan<char> text)
    {
        int width = 0;
        while (!text.IsEmpty)
            width += Take(ref text).Columns;
        return width;
    }

    /// <summary>Breaks text into lines at spaces, or inside a word that is longer than a line.</summary>
    public static List<string> Wrap(string text, int width)
    {
        List<string> lines = [];
        for (ReadOnlySpan<char> rest = text.AsSpan().Trim(); !rest.IsEmpty; rest = rest.TrimStart())
        {
            int length = Math.Max(1, LengthWithin(rest, width));
            if (length < rest.Length && rest[..(length + 1)].LastIndexOf(' ') is > 0 and var space)
                length = space;
            lines.Add(rest[..length].ToString());
            rest = rest[length..];
        }
        return lines;
    }

    /// <summary>The end of the text, as much as fits.</summary>
    public static ReadOnlySpan<char> Tail(ReadOnlySpan<char> text, int width)
    {
        for (int excess = Width(text) - width; excess > 0 && !text.IsEmpty;)
            excess -= Take(ref text).Columns;
        return text;
    }

    private static int LengthWithin(ReadOnlySpan<char> text, int width)
    {
        int length = 0;
        for (ReadOnlySpan<char> rest = text; !rest.IsEmpty && (width -= Take(ref rest).Columns) >= 0;)
            length = text.Length - rest.Length;
        return length;
    }

    private static bool IsDrawingCharacter(char character) =>
        character is '·' or '•' or '…' or (>= '←' and <= '↓') or (>= '─' and <= '●');

    private static bool CanCombine(char character) => character >= FirstCombiningMark && !IsDrawingCharacter(character);

    private static bool IsMark(char character) =>
        char.GetUnicodeCategory(character) is UnicodeCategory.NonSpacingMark or UnicodeCategory.EnclosingMark;
}
