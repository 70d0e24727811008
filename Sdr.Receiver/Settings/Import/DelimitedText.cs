using Sdr.Receiver.Settings.Storage;

namespace Sdr.Receiver.Settings.Import;

/// <summary>One row of a table, with its cells trimmed, and the line that it starts on.</summary>
internal readonly record struct Row(int Line, List<string> Cells);

/// <summary>
/// Splits text into rows and cells. gqrx never quotes, so a name may well start with a quotation mark, which a CSV library
/// would refuse. Here a cell counts as quoted only if a quotation mark also ends it, and runs over lines only if it has no
/// padding, as a CSV writer leaves none.
/// </summary>
internal static class DelimitedText
{
    /// <param name="text">The whole table.</param>
    /// <param name="separator">What parts the cells.</param>
    /// <param name="splitLine">Has the first try at each line, and gives null for one that is ordinary.</param>
    public static IEnumerable<Row> Rows(string text, char separator, Func<string, List<string>?>? splitLine = null)
    {
        for (int at = 0, line = 1; at < text.Length;)
        {
            int start = at, lineEnd = text.IndexOf('\n', at) is >= 0 and int found ? found : text.Length;
            if (splitLine?.Invoke(text[at..lineEnd]) is { } split)
            {
                at = lineEnd + 1;
                yield return new Row(line++, split.ConvertAll(UserText.Trim));
                continue;
            }
            List<string> cells = [];
            do
                cells.Add(UserText.Trim(ReadQuoted(text, separator, ref at) ?? ReadPlain(text, separator, ref at)));
            while (at++ < text.Length && text[at - 1] == separator);
            yield return new Row(line, cells);
            line += text.AsSpan(start..Math.Min(at, text.Length)).Count('\n');
        }
    }

    private static string ReadPlain(string text, char separator, ref int at)
    {
        int start = at, length = text.AsSpan(at).IndexOfAny(separator, '\n');
        at = length < 0 ? text.Length : start + length;
        return text[start..at];
    }

    private static string? ReadQuoted(string text, char separator, ref int at)
    {
        int open = PastSpaces(text, at);
        if (open == text.Length || text[open] != '"')
            return null;
        int close = text.IndexOf('"', open + 1);
        while (close >= 0 && close + 1 < text.Length && text[close + 1] == '"')
            close = text.IndexOf('"', close + 2);
        if (close < 0)
            return null;
        int end = PastSpaces(text, close + 1);
        if (end < text.Length && text[end] != separator && text[end] != '\n')
            return null;
        if ((open > at || end > close + 1) && text.AsSpan(open..close).Contains('\n'))
            return null;
        at = end;
        return text[(open + 1)..close].Replace("\"\"", "\"", StringComparison.Ordinal);
    }

    private static int PastSpaces(string text, int at) =>
        text.AsSpan(at).IndexOfAnyExcept(' ', '\u00A0') is >= 0 and int count ? at + count : text.Length;
}
