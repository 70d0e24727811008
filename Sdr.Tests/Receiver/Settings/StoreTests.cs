using System.Text;
using Sdr.Dsp;
using Sdr.Receiver.Settings;

namespace Sdr.Tests.Receiver.Settings;

public sealed class StoreTests : IDisposable
{
    private static readonly string Version1 = Repository.PathOf("Sdr.Tests/Receiver/Settings/Fixtures/version-1");
    private static readonly Bookmark Demo = new("Demo", new(100.3e6, Mode.Wfm));

    private static readonly Bookmark[] Version1Bookmarks =
    [
        new("Typed by hand", new(1008e3, Mode.Sam)),
        new("Café Zürich", new(100.3e6, Mode.Wfm)),
        new("Hill repeater", new(145.6125e6, Mode.Nfm, 16e3, 71.9)) { IsLockedOut = true, Note = "Busy at weekends" },
    ];

    private readonly TempFolder _folder = new();

    private string BookmarksPath => _folder.PathOf("bookmarks.json");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Version1FilesOpenWhole()
    {
        Assert.Equal(Version1Bookmarks, new BookmarkStore(Version1).All);
        var settings = new SettingsStore(Version1);
        var preferences = new Preferences
        {
            VolumeDb = -6,
            ColorMap = "viridis",
            PeakHold = true,
            AveragingSeconds = 0.5,
            WaterfallLinesPerSecond = 20,
            FloorDbfs = -100,
            TopDbfs = -20.5,
        };
        Assert.Equal(preferences, settings.Preferences);
        Assert.Equal(new Preset(99.5e6, Mode.Wfm), settings.LastStation("demo"));
        Assert.Equal(new Preset(145.5e6, Mode.Nfm, 12.5e3, 88.5), settings.LastStation("rtlsdr"));
    }

    [Fact]
    public void WhatIsSavedComesBack()
    {
        var old = new SettingsStore(Version1);
        string folder = _folder.PathOf("not/there/yet");
        Assert.Null(new BookmarkStore(folder).AddNew(Version1Bookmarks, out _));
        Assert.Null(new SettingsStore(folder).Save(old.Preferences));
        Assert.Null(new SettingsStore(folder).SaveLastStation("demo", Demo.Preset));

        var settings = new SettingsStore(folder);
        Assert.Equal(Version1Bookmarks, new BookmarkStore(folder).All);
        Assert.Equal((old.Preferences, Demo.Preset, null),
            (settings.Preferences, settings.LastStation("demo"), settings.LastStation("rtlsdr")));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void AFileFromAWindowsEditorOpens(string encoding)
    {
        string text = File.ReadAllText(Path.Combine(Version1, "bookmarks.json")).ReplaceLineEndings("\r\n");
        File.WriteAllText(BookmarksPath, text, Encoding.GetEncoding(encoding));
        Assert.Equal(Version1Bookmarks, new BookmarkStore(_folder.Path).All);
    }

    [Fact]
    public void EditsByHandSurviveAChange()
    {
        var store = new BookmarkStore(_folder.Path);
        File.WriteAllText(BookmarksPath, """
            { "owner": { "grid": [1, null] }, "Bookmarks": [
              // Best at night
              { "name": "Old", "frequency": "1008 kHz", "mode": "AM", "antenna": "loop", },
            ] } // The end
            """);
        var old = new Bookmark("Old", new(1008e3, Mode.Am));
        Assert.Null(store.Add(Demo));
        Assert.Null(store.Replace(old, old with { Name = "New" }));

        Assert.Equal([old with { Name = "New" }, Demo], new BookmarkStore(_folder.Path).All);
        string saved = File.ReadAllText(BookmarksPath);
        Assert.All(["\"grid\"", "Best at night", "The end", "\"1008 kHz\"", "\"loop\"", "\"version\": 1"],
            kept => Assert.Contains(kept, saved, StringComparison.Ordinal));
    }

    [Fact]
    public void TwoProcessesKeepEachOthersSettings()
    {
        SettingsStore first = new(_folder.Path), second = new(_folder.Path);
        first.Save(first.Preferences with { VolumeDb = -3 });
        second.Save(second.Preferences with { PeakHold = true });
        second.Save(second.Preferences with { TopDbfs = -10 });
        Assert.Equal(
            new Preferences { VolumeDb = -3, PeakHold = true, TopDbfs = -10 }, new SettingsStore(_folder.Path).Preferences);
    }

    [Fact]
    public void ChangesAtTheSameMomentAreAllKept()
    {
        Parallel.For(0, 12, k => Assert.Null(new BookmarkStore(_folder.Path).Add(Demo with { Name = $"Station {k}" })));
        Assert.Equal(12, new BookmarkStore(_folder.Path).All.Count);
    }

    [Theory]
    [InlineData("{\n\"bookmarks\": [\n{ \"name\": \"a\" \"frequency\": 1e8 }\n]}", "line 3: this is not valid JSON")]
    [InlineData("{\n\"bookmarks\": [\n{ \"name\": \"a\",\n\"frequency\": 100.3 }\n]}", "line 4: 'frequency' must be")]
    [InlineData("{\n\"bookmarks\": [\n{ \"name\": \"a\" }\n]}", "line 3: 'frequency' is missing")]
    [InlineData("{\"bookmarks\": [\n{ \"frequency\": 1e8, \"mode\": \"\\u001b[2J\" }]}", "line 2: 'mode' must be one of wfm")]
    [InlineData("{\"bookmarks\": [\n{ \"frequency\": 1e999 }]}", "line 2: 'frequency' must be")]
    [InlineData("{\"bookmarks\": [],\n\"bookmarks\": []}", "line 2: the key 'bookmarks' appears twice")]
    [InlineData("{\n\"version\": 2, \"bookmarks\": 7}", "line 2: a newer sdr wrote this")]
    [InlineData("{\"a\":\n[[[[[[[[[[[[[[[[[[[[", "line 2: brackets are nested")]
    [InlineData("{\n\"a\": \"Caf\u00E9\"}", "line 2: this is not UTF-8")]
    [InlineData("{\n\"a\": \"\\ud800\"}", "line 2")]
    [InlineData("{}\n{}", "line 2")]
    [InlineData("// nothing", "line 1")]
    [InlineData("[]", "line 1: the file must be one JSON object")]
    public void AnUnreadableFileIsReportedWithItsLineAndKept(string text, string problem)
    {
        File.WriteAllText(BookmarksPath, text, Encoding.Latin1);
        var store = new BookmarkStore(_folder.Path);
        Assert.Contains(problem, store.Problem, StringComparison.Ordinal);
        Assert.Contains(problem, store.Add(Demo), StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', store.Problem!);
        Assert.Equal(text, File.ReadAllText(BookmarksPath, Encoding.Latin1));
    }

    [Fact]
    public void AFilePastTheLimitIsRefused()
    {
        using (FileStream file = File.Create(BookmarksPath))
            file.SetLength(9_000_000);
        Assert.Contains("limit of 8.0 MB", new BookmarkStore(_folder.Path).Problem, StringComparison.Ordinal);
    }

    [Fact]
    public void AFolderThatCannotBeMadeIsReported()
    {
        File.WriteAllText(_folder.PathOf("file"), "");
        Assert.Contains("SDR_CONFIG_DIR", new BookmarkStore(_folder.PathOf("file/sdr")).Add(Demo), StringComparison.Ordinal);
    }

    [Fact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void ALinkAndItsTargetsPermissionsAreKept()
    {
        Requires.Linux();
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        string target = Path.Combine(Directory.CreateDirectory(_folder.PathOf("dotfiles")).FullName, "mine.json");
        File.WriteAllText(target, "");
        File.SetUnixFileMode(target, Private);
        File.CreateSymbolicLink(BookmarksPath, "dotfiles/mine.json");

        Assert.Null(new BookmarkStore(_folder.Path).Add(Demo));
        Assert.Equal(("dotfiles/mine.json", Private), (new FileInfo(BookmarksPath).LinkTarget, File.GetUnixFileMode(target)));
        Assert.Contains("Demo", File.ReadAllText(target), StringComparison.Ordinal);
    }
}
