using System.Text;
using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Settings.Import;

namespace Sdr.Tests.Receiver.Settings;

public class BookmarkImportTests
{
    private static readonly Bookmark[] Gqrx =
    [
        new("Médium", new(909e3, Mode.Sam, 10e3)) { Note = "Broadcast" },
        new("Beacon", new(7020.5e3, Mode.Cw, 500)),
        new("Café Zürich", new(100.3e6, Mode.Wfm)) { Note = "Broadcast" },
        new("Club, north", new(145.5125e6, Mode.Nfm, 10e3)) { Note = "Amateur,Local" },
    ];

    private static readonly Bookmark[] Chirp =
    [
        new("Tower", new(118_033_333, Mode.Am)),
        new("Calling", new(145.5e6, Mode.Nfm, 16e3)) { Note = "Simplex, all day" },
        new("Höhe", new(145.6125e6, Mode.Nfm, CtcssHz: 71.9)) { IsLockedOut = true, Note = "Café relay" },
        new("Link", new(1297.5e6, Mode.Nfm, CtcssHz: 103.5)),
    ];

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("latin1", false, "\r")]
    public void ReadsBothFormatsHoweverTheyWereSaved(string encodingName, bool hasMark, string lineEnd)
    {
        Encoding encoding = Encoding.GetEncoding(encodingName);
        Assert.Equal(Gqrx, Read(Saved("gqrx.csv")).Bookmarks);
        Assert.Equal(Chirp, Read(Saved("chirp.csv")).Bookmarks);

        byte[] Saved(string name) => encoding.GetBytes(
            (hasMark ? "\uFEFF" : "") + File.ReadAllText(
                Repository.PathOf($"Sdr.Tests/Receiver/Settings/Fixtures/{name}")).ReplaceLineEndings(lineEnd));
    }

    [Theory]
    [InlineData("sep=;\nMy list;;\n;;\nNAME;FREQUENCY;MODE\n\nClub;145,5;nfm\n;;")]
    [InlineData("Name;Frequency;Mode\nClub;145,500;NFM")]
    [InlineData("Name;Frequency;Mode\nClub;145.500.000;NFM")]
    [InlineData("Name,Frequency,Mode\n\"Club\",\"145,500000\",\"NFM\",,")]
    [InlineData("Mode\tFrequency (MHz)\tName\nNFM\t 145.5 \tClub")]
    [InlineData("Name,Frequency\nName,Frequency\nClub,145.5 MHz")]
    [InlineData("# Frequency,Name,Modulation,Bandwidth,Tags\n\"145,500,000\",Club,narrow fm,,Untagged")]
    [InlineData("Name,Frequency\nClub\u00A0\0,１４５．５")]
    [InlineData("# Frequency;Name;Modulation;Bandwidth;Tags;Heard\n145500000;Club;Narrow FM;0;Untagged;yes")]
    [InlineData("145500000; Club; Narrow FM; 0; Untagged")]
    public void ReadsWhatSpreadsheetsMakeOfThem(string text) =>
        Assert.Equal(new Bookmark("Club", new(145.5e6, Mode.Nfm)), Assert.Single(Read(text).Bookmarks));

    [Theory]
    [InlineData("# Frequency; Name; Modulation\n94700000; \"Wave\" FM; WFM (mono)", "\"Wave\" FM")]
    [InlineData("Name,Frequency\n\"12\"\" mixes,\nall day\",94.7", "12\" mixes,\nall day")]
    public void QuotationMarksInNamesSurvive(string text, string name) =>
        Assert.Equal(name, Assert.Single(Read(text).Bookmarks).Name);

    [Theory]
    [InlineData("Name,Frequency,Mode\nA,439.4,DMR", "line 2: left out 'A'")]
    [InlineData("Name,Frequency\nA,145.5\nTotal,", "line 3: left out")]
    [InlineData("# Frequency;Name;Modulation\n1,46E+08;A;AM", "line 2: a spreadsheet")]
    [InlineData("# Frequency;Name;Modulation\n145500000;A;Raw I/Q", "takes the band's, nfm")]
    public void WhatIsLeftOutOrInDoubtIsSaid(string text, string warning) =>
        Assert.Contains(warning, Assert.Single(Read(text).Warnings), StringComparison.Ordinal);

    [Fact]
    public void TagsSpreadOverCellsAreGathered() =>
        Assert.Equal("Ham,Local",
            Assert.Single(Read("# Frequency,Name,Modulation,Bandwidth,Tags,\n145500000,A,AM,0,Ham,Local").Bookmarks).Note);

    [Fact]
    public void LooseAccentsJoinTheirLetters() => Assert.Equal(
        "\u00DCetli Caf\u00E9 \u0160umava",
        Assert.Single(Read("Name,Frequency\nU\u0308etli Cafe\u0301 S\u030Cumava,99").Bookmarks).Name);

    [Fact]
    public void OneStrayByteDoesNotSpoilTheOtherNames() =>
        Assert.Equal(["Köln", "Café"],
            Read([.. "Name,Frequency\nKöln,99\nCaf"u8, 0xE9, .. ",98"u8]).Bookmarks.Select(bookmark => bookmark.Name));

    [Fact]
    public void ALegacyCodePageIsNeverGuessedInSilence()
    {
        Encoding cyrillic = BookmarkImport.FindCodePage("windows-1251")!;
        byte[] bytes = cyrillic.GetBytes("Name,Frequency\nМаяк,103.4");
        Assert.Contains("--encoding", Assert.Single(Read(bytes).Warnings), StringComparison.Ordinal);
        Assert.Equal("Маяк", Assert.Single(Read(bytes, cyrillic).Bookmarks).Name);
    }

    [Theory]
    [InlineData("Name,Frequency\n\"A\nB\",145.5\nC,14S.5", "line 4: cannot read '14S.5'")]
    [InlineData("Name,Frequency\nA,145,5", "line 2: there are more cells than headings")]
    [InlineData("Name,Frequency\nA,-145.5", "line 2: cannot read")]
    [InlineData("# Frequency;Name;Modulation\n100.3;A;AM", "line 2: cannot read '100.3'")]
    [InlineData("Name,Channel\nA,1", "no column named Frequency")]
    [InlineData("", "no column named Frequency")]
    [InlineData("PK\u0003\u0004", "Save the sheet as CSV")]
    public void WhatCannotBeReadNamesItsLine(string text, string message) =>
        Assert.Contains(message, Assert.Throws<SdrException>(() => Read(text)).Message, StringComparison.Ordinal);

    private static BookmarkImport Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    private static BookmarkImport Read(byte[] bytes, Encoding? codePage = null) =>
        BookmarkImport.Read(bytes, "list.csv", codePage, Region.Europe.BandPlan);
}
