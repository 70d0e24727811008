using System.Text;
using System.Text.Unicode;
using Sdr.Hardware;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Settings.Storage;

namespace Sdr.Receiver.Settings.Import;

/// <summary>What a gqrx or CHIRP file holds, and what the user should know about reading it.</summary>
internal sealed record BookmarkImport(List<Bookmark> Bookmarks, List<string> Warnings)
{
    private const string Separators = ",;\t|";
    private const int WesternCodePage = 1252;

    /// <param name="bytes">The whole file.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="codePage">The encoding of a file that is not Unicode.</param>
    /// <param name="plan">Gives the mode where a row has none.</param>
    /// <exception cref="SdrException">It is neither format, or a row cannot be read.</exception>
    public static BookmarkImport Read(byte[] bytes, string name, Encoding? codePage, BandPlan plan)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw new SdrException($"{name} is a workbook or an archive. Save the sheet as CSV, and import that.");
        var import = new BookmarkImport([], []);
        string text = UserText.DecodeUnicode(bytes) ?? import.DecodeLegacy(bytes, codePage);
        (char separator, Row header) = FindHeader(text) ?? throw new SdrException(
            $"{name} has no column named Frequency. Import gqrx's bookmarks.csv, or a file from CHIRP's File > Export to CSV.");
        try
        {
            import.ReadRows(DelimitedText.Rows(text, separator).Where(row => row.Line > header.Line), header, plan);
        }
        catch (LineException fault)
        {
            throw new SdrException($"{fault.Describe(name)} Nothing was imported.");
        }
        return import;
    }

    /// <summary>The encoding of a name such as <c>windows-1251</c>, or of a code page's number; or null.</summary>
    public static Encoding? FindCodePage(string name) => int.TryParse(name, out int number)
        ? CodePagesEncodingProvider.Instance.GetEncoding(number)
        : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? name.ToLowerInvariant() switch
        {
            "latin1" or "latin-1" or "iso-8859-1" => Encoding.Latin1,
            "utf8" or "utf-8" => Encoding.UTF8,
            _ => null,
        };

    /// <summary>
    /// Titles, and gqrx's table of tags, come before the header. gqrx's header is a comment, so it may be missing.
    /// </summary>
    private static (char Separator, Row Header)? FindHeader(string text)
    {
        foreach (char separator in Separators)
        {
            foreach (Row row in DelimitedText.Rows(text, separator).Where(row => row.Cells.Count > 1))
            {
                if (row.Cells.Exists(IsFrequencyHeading))
                    return (separator, row);
                if (row.Cells is [[>= '1' and <= '9', _, _, _, ..] frequency, _, var modulation, _, _]
                    && frequency.All(char.IsAsciiDigit) && GqrxRow.FindMode(modulation) is not null)
                {
                    return (separator, new Row(0, GqrxRow.Columns));
                }
            }
        }
        return null;
    }

    private static bool IsFrequencyHeading(string cell) =>
        cell.Length < 32 && ImportRow.Key(cell) is "frequency" or "frequencymhz" or "frequencyhz";

    private string DecodeLegacy(byte[] bytes, Encoding? codePage)
    {
        if (codePage is not null)
            return UserText.Tidy(codePage.GetString(bytes));
        Warnings.Add($"line {UserText.FirstForeignLine(bytes)}: this is not Unicode, so it is read as windows-{WesternCodePage}. "
            + "If names look wrong, remove them and import again with --encoding.");

        // Lists get pasted together, so whatever is valid UTF-8 is still read as that.
        string western = CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!.GetString(bytes);
        char[] text = new char[bytes.Length];
        int length = 0;
        for (int at = 0; at < bytes.Length;)
        {
            Utf8.ToUtf16(bytes.AsSpan(at), text.AsSpan(length), out int read, out int written, replaceInvalidSequences: false);
            (at, length) = (at + read, length + written);
            if (at < bytes.Length)
                text[length++] = western[at++];
        }
        return UserText.Tidy(new string(text, 0, length));
    }

    private void ReadRows(IEnumerable<Row> rows, Row header, BandPlan plan)
    {
        var columns = new Dictionary<string, int>();
        foreach ((int index, string cell) in header.Cells.Index())
            columns.TryAdd(IsFrequencyHeading(cell) ? "frequency" : ImportRow.Key(cell), index);
        bool isGqrx = columns.ContainsKey("modulation");
        foreach (Row row in rows.Where(row => row.Cells.Exists(cell => cell.Length > 0) && !row.Cells[0].StartsWith('#')))
        {
            if (isGqrx)
                GatherTags(row, header);
            var fields = new ImportRow(row, columns, Warnings);
            bool isTagColor = isGqrx && row.Cells is [_, ['#', ..]];
            if (isTagColor || IsFrequencyHeading(fields["frequency"]))
                continue;
            if (!fields["frequency"].Any(char.IsDigit))
                fields.Warn("left out, since it has no frequency.");
            else if (row.Cells.Skip(header.Cells.Count).Any(cell => cell.Length > 0))
                throw new LineException(row.Line, "there are more cells than headings. Quote text that holds the separator.");
            else if ((isGqrx ? GqrxRow.Read(fields, plan) : ChirpRow.Read(fields, plan)) is { } bookmark)
                Bookmarks.Add(bookmark);
            if (Bookmarks.Count + Warnings.Count > BookmarkStore.MostBookmarks)
                throw new LineException(row.Line, $"there are more than {BookmarkStore.MostBookmarks} rows. Take some out.");
        }
    }

    /// <summary>A spreadsheet that splits at commas too spreads gqrx's tags over further cells.</summary>
    private static void GatherTags(Row row, Row header)
    {
        int tags = GqrxRow.Columns.Count - 1;
        bool endsWithTags = header.Cells.FindLastIndex(cell => cell.Length > 0) == tags
            && ImportRow.Key(header.Cells[tags]) == "tags";
        if (!endsWithTags || row.Cells.Count <= tags || GqrxRow.FindMode(row.Cells[2]) is null)
            return;
        row.Cells[tags] = string.Join(',', row.Cells.Skip(tags).Where(tag => tag.Length > 0));
        row.Cells.RemoveRange(tags + 1, row.Cells.Count - tags - 1);
    }
}
