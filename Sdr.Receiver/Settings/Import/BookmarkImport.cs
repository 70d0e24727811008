using System.Text;
using System.Text.Unicode;
using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Settings.Storage;

namespace Sdr.Receiver.Settings.Import;

/// <summary>
/// What a list from gqrx, CHIRP, SDR#, SDR++ or a spreadsheet holds, and what the user should know about reading it.
/// </summary>
internal sealed record BookmarkImport(List<Bookmark> Bookmarks, List<string> Warnings)
{
    private const string Separators = ",;\t|";

    private readonly Dictionary<(string, double), (int Line, Preset Preset)> _firstSeen = [];

    /// <summary>How many FM stations had their program's default width, and now adapt instead.</summary>
    public int MadeAdaptiveCount { get; private set; }

    /// <param name="bytes">The whole file.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="codePage">The encoding of a file that is not Unicode.</param>
    /// <param name="plan">Gives the mode where a row has none.</param>
    /// <exception cref="SdrException">It is in no such format, or a row cannot be read.</exception>
    public static BookmarkImport Read(byte[] bytes, string name, Encoding? codePage, BandPlan plan)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw new SdrException($"{name} is a workbook or an archive. Save the sheet as CSV, and import that.");
        var import = new BookmarkImport([], []);
        string text = UserText.DecodeUnicode(bytes) ?? import.DecodeLegacy(bytes, codePage);
        try
        {
            if (!import.ReadText(text, plan))
            {
                throw new SdrException($"{name} has no column named Frequency. Import gqrx's bookmarks.csv, CHIRP's CSV, " +
                    "SDR#'s frequencies.xml or SDR++'s frequency_manager_config.json.");
            }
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
            foreach (Row row in DelimitedText.Rows(text, separator, separator == ';' ? GqrxRow.SplitAsWritten : null)
                .Where(row => row.Cells.Count > 1))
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
        cell.Length < 32 && ImportRow.Key(cell) is "frequency" or "frequencymhz" or "frequencykhz" or "frequencyhz";

    private string DecodeLegacy(byte[] bytes, Encoding? codePage)
    {
        if (SdrSharpList.DeclaredEncoding(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 100))) is { } declared
            && FindCodePage(declared) is { } named && !named.Equals(Encoding.UTF8))
            codePage ??= named;
        if (codePage is not null)
            return UserText.Decode(bytes, codePage);
        Warnings.Add($"line {UserText.FirstForeignLine(bytes)}: this is not Unicode, so it is read as windows-1252. "
            + "If names look wrong, remove them and import again with --encoding.");

        // Lists get pasted together, so whatever is valid UTF-8 is still read as that.
        string western = TextDecoder.Western.GetString(bytes);
        char[] text = new char[bytes.Length];
        int length = 0;
        for (int at = 0; at < bytes.Length;)
        {
            Utf8.ToUtf16(bytes.AsSpan(at), text.AsSpan(length), out int read, out int written, replaceInvalidSequences: false);
            (at, length) = (at + read, length + written);
            if (at < bytes.Length)
                text[length++] = western[at++];
        }
        return UserText.Decode(Encoding.UTF8.GetBytes(text, 0, length));
    }

    private bool ReadText(string text, BandPlan plan)
    {
        var entryHeader = new Row(0, GqrxRow.Columns);
        switch (text.AsSpan().TrimStart())
        {
            case ['<', '?' or '!' or 'A', ..]:
                ReadRows(SdrSharpList.Rows(text), entryHeader, plan, SdrSharpList.DefaultFmWidthsHz);
                return true;
            case ['{', ..] or ['/', '/' or '*', ..] when text.AsSpan().TrimEnd() is [.., '}'] || FindHeader(text) is null:
                if (SdrPlusPlusList.Rows(text) is { } rows)
                {
                    ReadRows(rows, entryHeader, plan, SdrPlusPlusList.DefaultFmWidthHz);
                    return true;
                }
                var document = new EditableJson(text);
                Bookmarks.AddRange(BookmarkStore.Read(new(document, document.Root)));
                return document.Root.ContainsKey("bookmarks");
        }
        if (FindHeader(text) is not var (separator, header))
            return false;
        bool isAsGqrxWrites =
            separator == ';' && header.Cells.Take(3).Select(ImportRow.Key).SequenceEqual(GqrxRow.Columns.Take(3));
        IEnumerable<Row> table = DelimitedText.Rows(text, separator, isAsGqrxWrites ? GqrxRow.SplitAsWritten : null);
        ReadRows(table.Where(row => row.Line > header.Line), header, plan, GqrxRow.DefaultFmWidthHz);
        return true;
    }

    private void ReadRows(IEnumerable<Row> rows, Row header, BandPlan plan, params double[] defaultFmWidthsHz)
    {
        var columns = new Dictionary<string, int>();
        foreach ((int index, string cell) in header.Cells.Index())
        {
            if (!IsFrequencyHeading(cell) || columns.TryAdd("frequency", index))
                columns.TryAdd(ImportRow.Key(cell), index);
        }
        bool isGqrx = columns.ContainsKey("modulation");
        bool startsWithText = columns["frequency"] > 0 && ImportRow.Key(header.Cells[0]) != "location";
        foreach (Row row in rows.Where(row => row.Cells.Exists(cell => cell.Length > 0)))
        {
            if (isGqrx)
                GatherTags(row, header);
            var fields = new ImportRow(row, columns, Warnings);
            bool isMarked = row.Cells[0].StartsWith('#');
            bool hasNumber = fields["frequency"].TrimStart('#', ' ') is [>= '0' and <= '9', ..];
            if ((isMarked && !hasNumber) || (isGqrx && IsTagColor(row)) || IsFrequencyHeading(fields["frequency"]))
                continue;
            if (isMarked && !startsWithText)
            {
                if (row.Cells.Count > 1)
                    fields.Warn("left out, since # makes it a comment.");
            }
            else if (!fields["frequency"].Any(char.IsDigit))
                fields.Warn("left out, since it has no frequency.");
            else if (row.Cells.Skip(header.Cells.Count).Any(cell => cell.Length > 0))
                throw new LineException(row.Line, "there are more cells than headings. Quote text that holds the separator.");
            else if ((isGqrx ? GqrxRow.Read(fields, plan) : ChirpRow.Read(fields, plan)) is { } bookmark)
                Add(bookmark, row.Line, fields, isGqrx ? defaultFmWidthsHz : []);
            if (Math.Max(Bookmarks.Count, Warnings.Count) > BookmarkStore.MostBookmarks)
                throw new LineException(row.Line, $"there are more than {BookmarkStore.MostBookmarks} rows. Take some out.");
        }
    }

    private void Add(Bookmark bookmark, int line, ImportRow fields, double[] defaultFmWidthsHz)
    {
        if (bookmark.Preset.Mode == Mode.Wfm && defaultFmWidthsHz.Contains(bookmark.Preset.BandwidthHz ?? 0))
        {
            bookmark = bookmark with { Preset = bookmark.Preset with { BandwidthHz = null } };
            MadeAdaptiveCount++;
        }
        if (bookmark.Name.AsSpan().Count('\n') is > 0 and int breaks)
            fields.Warn($"quotation marks join this and the next {(breaks == 1 ? "line" : $"{breaks} lines")} into one name.");
        if (!_firstSeen.TryAdd(bookmark.Identity, (line, bookmark.Preset))
            && _firstSeen[bookmark.Identity] is var first && first.Preset != bookmark.Preset)
        {
            fields.Warn($"left out {UserText.Quote(bookmark.Name)}, since line {first.Line} has the same name and frequency.");
            return;
        }
        Bookmarks.Add(bookmark);
    }

    /// <summary>A row of gqrx's table of tags: a name, and a colour such as <c>#c0c0c0</c>.</summary>
    private static bool IsTagColor(Row row) =>
        row.Cells is [_, ['#', .. { Length: 6 } color], .. var rest] && color.All(char.IsAsciiHexDigit)
            && rest.All(cell => cell == "");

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
