using System.CommandLine;
using System.Text;
using System.Text.Json;
using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Settings.Import;
using Sdr.Receiver.Settings.Storage;

namespace Sdr.Receiver.Commands;

/// <summary>Lists and changes the bookmarks that the screen uses.</summary>
internal static class BookmarksCommand
{
    private const int MostWarnings = 20;

    public static Subcommand Create()
    {
        var command = new Subcommand("bookmarks", "List, add, remove, import or export bookmarks.",
            "sdr bookmarks", "sdr bookmarks add 100.3M \"SDR Demo\"", "sdr bookmarks import ~/.config/gqrx/bookmarks.csv")
        { CommonOptions.Json, CreateList(), CreateAdd(), CreateRemove(), CreateImport(), CreateExport() };
        command.SetAction(List);
        return command;
    }

    private static Subcommand CreateList()
    {
        var command = new Subcommand("list", "List the bookmarks in order of frequency.", "sdr bookmarks list --json")
        { CommonOptions.Json };
        command.SetAction(List);
        return command;
    }

    private static Subcommand CreateAdd()
    {
        var frequency = new Argument<string>("FREQUENCY") { Description = "The station's frequency, such as 100.3M." };
        var name = new Argument<string[]>("NAME") { Description = "What to call it.", Arity = ArgumentArity.OneOrMore };
        var command = new Subcommand("add", "Add a bookmark.", "sdr bookmarks add 145.5M \"Calling channel\" --ctcss 88.5")
        { frequency, name, TunerOptions.Mode, TunerOptions.Bandwidth, TunerOptions.Ctcss, CommonOptions.Region };
        command.SetAction(parsed => Add(parsed, parsed.GetRequiredValue(frequency), Words(parsed.GetRequiredValue(name))));
        return command;
    }

    private static Subcommand CreateRemove()
    {
        var which =
            new Argument<string[]>("WHICH") { Description = "A bookmark's name or frequency.", Arity = ArgumentArity.OneOrMore };
        ValueOption<double?> frequency = CommonOptions.FrequencyOption("The frequency, where several bookmarks share the name.");
        var command = new Subcommand("remove", "Remove a bookmark.",
            "sdr bookmarks remove \"SDR Demo\"", "sdr bookmarks remove 100.3M")
        { which, frequency };
        command.SetAction(parsed => Remove(Words(parsed.GetRequiredValue(which)), frequency.In(parsed)));
        return command;
    }

    private static Subcommand CreateImport()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "gqrx's bookmarks.csv, CHIRP's CSV, SDR#'s frequencies.xml, SDR++'s JSON, or - for standard input.",
        };
        var encoding = new ValueOption<Encoding>(
            "--encoding", "NAME", "The code page of a file that is not Unicode. Default: windows-1252.",
            text => BookmarkImport.FindCodePage(text)
                ?? throw new UsageException($"'{text}' is not an encoding such as windows-1251 or shift_jis."));
        var command = new Subcommand(
            "import", "Add the bookmarks in a file from gqrx, CHIRP, SDR# or SDR++.", "sdr bookmarks import repeaters.csv")
        { file, encoding, CommonOptions.Region };
        command.SetAction(parsed => Import(
            CommonOptions.FileName(parsed.GetRequiredValue(file)), encoding.In(parsed), CommonOptions.RegionIn(parsed).BandPlan));
        return command;
    }

    private static Subcommand CreateExport()
    {
        var file = new Argument<string>("FILE") { Description = "The same as --output.", Arity = ArgumentArity.ZeroOrOne };
        ValueOption<string> output =
            CommonOptions.Output("FILE", "The file to write. Default: standard output.", isRequired: false);
        var form = new ValueOption<Func<IReadOnlyList<Bookmark>, BookmarkExport>>(
            "--format", "gqrx|chirp", "Whose form to write. Default: gqrx.", text => text.ToLowerInvariant() switch
            {
                "gqrx" => BookmarkExport.ForGqrx,
                "chirp" => BookmarkExport.ForChirp,
                _ => throw new UsageException($"'{text}' is neither gqrx nor chirp."),
            });
        var command = new Subcommand("export", "Write the bookmarks as gqrx or CHIRP reads them.",
            "sdr bookmarks export -o bookmarks.csv", "sdr bookmarks export --format chirp -o channels.csv")
        { file, output, form, CommonOptions.Force };
        command.SetAction(parsed => Export(
            output.In(parsed) ?? CommonOptions.FileName(parsed.GetValue(file) ?? OutputFile.StandardOutput),
            form.In(parsed) ?? BookmarkExport.ForGqrx, parsed.Has(CommonOptions.Force)));
        return command;
    }

    /// <summary>A name needs no quotation marks.</summary>
    private static string Words(string[] words) => UserText.Trim(string.Join(' ', words));

    private static void List(ParseResult parsed)
    {
        BookmarkStore store = Open();
        if (parsed.Has(CommonOptions.Json))
        {
            using var lines = new JsonLines(new StandardOutput());
            foreach (Bookmark bookmark in store.All)
                WriteJson(lines, bookmark);
            return;
        }
        foreach (Bookmark bookmark in store.All)
            Console.WriteLine(ToRow(bookmark));
        if (store.All.Count == 0)
            Messages.Note($"There are no bookmarks in {store.Path} yet. Add one with: sdr bookmarks add 100.3M NAME");
    }

    private static void Add(ParseResult parsed, string frequency, string name)
    {
        if (name.Length == 0)
            throw new UsageException("A bookmark needs a name, as in: sdr bookmarks add 100.3M Jazz");
        double frequencyHz = Airband.CarrierOf(Quantity.ParseFrequency(frequency));
        TunerSettings settings =
            TunerOptions.In(parsed).ApplyTo(new TunerSettings(CommonOptions.RegionIn(parsed).BandPlan.ModeAt(frequencyHz)));
        var bookmark = new Bookmark(name, new Preset(frequencyHz, settings.Mode, settings.BandwidthHz, settings.CtcssHz));
        if (!bookmark.Preset.IsOnTheAir)
            throw new UsageException(
                $"{Quantity.FormatHertz(frequencyHz)} is too low for a station. Give the unit, as in 100.3M or 1008k.");
        Check(Open().Add(bookmark));
        Messages.Note($"Saved {Describe(bookmark)}.");
    }

    private static void Remove(string which, double? frequencyHz)
    {
        BookmarkStore store = Open();
        List<Bookmark> candidates = [.. store.All.Where(bookmark => frequencyHz is not { } hertz || IsOn(bookmark, hertz))];
        List<Bookmark> found = candidates.FindAll(bookmark => bookmark.Name == which);
        if (found.Count == 0)
            found = candidates.FindAll(bookmark => bookmark.Name.Equals(which, StringComparison.OrdinalIgnoreCase));
        if (found.Count == 0 && AsFrequency(which) is { } typedHz)
            found = candidates.FindAll(bookmark => IsOn(bookmark, typedHz));
        if (found.Count == 0)
            throw new SdrException($"No bookmark has the name or frequency {UserText.Quote(which)}. sdr bookmarks lists them.");
        if (found.DistinctBy(bookmark => bookmark.Identity).Count() > 1)
        {
            string frequency = Quantity.FormatArgument(found[0].Preset.FrequencyHz);
            throw new SdrException($"{found.Count} bookmarks fit {UserText.Quote(which)}. Give both name and frequency, as in: "
                + $"sdr bookmarks remove \"{PlainText.From(found[0].Name)}\" -f {frequency}");
        }
        Check(store.Remove(found[0]));
        Messages.Note($"Removed {Describe(found[0])}.");
    }

    private static void Import(string path, Encoding? codePage, BandPlan plan)
    {
        BookmarkStore store = Open();
        if (path != "-" && !File.Exists(path))
            throw new SdrException($"'{path}' is not a file. gqrx keeps its bookmarks in ~/.config/gqrx/bookmarks.csv.");
        string name = path == "-" ? "Standard input" : path;
        using Stream file = path == "-"
            ? Console.OpenStandardInput() : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        BookmarkImport import = BookmarkImport.Read(UserText.ReadBytes(file, name), name, codePage, plan);
        foreach (string warning in import.Warnings.Take(MostWarnings))
            Messages.Warning($"{name}, {warning}");
        if (import.Warnings.Count > MostWarnings)
            Messages.Warning($"{import.Warnings.Count - MostWarnings} more warnings are not shown.");
        if (import.MadeAdaptiveCount > 0)
            Messages.Note(
                $"Broadcast FM of the other program's default width becomes adaptive: {Count(import.MadeAdaptiveCount)}.");
        Check(store.AddNew(import.Bookmarks, out int added));
        int known = import.Bookmarks.Count - added;
        Messages.Note($"Imported {Count(added)}{(known > 0 ? $"; {known} already there" : "")}.");
    }

    private static void Export(string path, Func<IReadOnlyList<Bookmark>, BookmarkExport> form, bool force)
    {
        BookmarkStore store = Open();
        if (path is "gqrx" or "chirp")
            throw new UsageException($"'{path}' would be the file's name. For that form, pass --format {path}.");
        if (OutputGuard.AreSame(path, store.Path))
            throw new UsageException($"'{path}' is where the bookmarks are kept. Choose another name for the output.");
        BookmarkExport export = form(store.All);
        using (var file = OutputFile.Create(path, force, hidden: true))
        {
            file.Write(Encoding.UTF8.GetBytes(export.Text));
            file.Publish();
        }
        export.Warnings.ForEach(Messages.Warning);
        if (path != OutputFile.StandardOutput)
            Messages.Note($"Exported {Count(store.All.Count)} to {path}.");
    }

    private static string Count(int bookmarks) => bookmarks == 1 ? "1 bookmark" : $"{bookmarks} bookmarks";

    private static BookmarkStore Open()
    {
        var store = new BookmarkStore();
        Check(store.Problem);
        return store;
    }

    private static void Check(string? problem)
    {
        if (problem is not null)
            throw new SdrException(problem);
    }

    private static double? AsFrequency(string text)
    {
        try
        {
            return Quantity.ParseFrequency(text);
        }
        catch (UsageException)
        {
            return null;
        }
    }

    private static bool IsOn(Bookmark bookmark, double typedHz) =>
        Math.Abs(bookmark.Preset.FrequencyHz - typedHz) < 1
            || Math.Abs(bookmark.Preset.FrequencyHz - Airband.CarrierOf(typedHz)) < 1;

    private static string Describe(Bookmark bookmark) =>
        $"{UserText.Quote(bookmark.Name)}, {Quantity.FormatHertz(bookmark.Preset.FrequencyHz)} {bookmark.Preset.Mode}";

    private static string ToRow(Bookmark bookmark)
    {
        Preset preset = bookmark.Preset;
        string?[] details =
        [
            preset.BandwidthHz is { } widthHz ? $"{Quantity.FormatHertz(widthHz)} wide" : null,
            preset.CtcssHz is { } toneHz ? $"CTCSS {Quantity.FormatHertz(toneHz)}" : null,
            bookmark.IsLockedOut ? "locked out" : null,
            bookmark.Note,
        ];
        string columns = $"{Quantity.FormatFrequency(preset.FrequencyHz),16}  {preset.Mode,-3}  {bookmark.Name,-24}  ";
        return PlainText.From(columns + string.Join(", ", details.OfType<string>())).TrimEnd();
    }

    private static void WriteJson(JsonLines lines, Bookmark bookmark)
    {
        Utf8JsonWriter json = lines.Begin();
        json.WriteString("name", bookmark.Name);
        json.WriteNumber("frequency", bookmark.Preset.FrequencyHz);
        json.WriteString("mode", bookmark.Preset.Mode.Name);
        json.WriteNumberOrNull("bandwidth", bookmark.Preset.BandwidthHz);
        json.WriteNumberOrNull("ctcss", bookmark.Preset.CtcssHz);
        json.WriteBoolean("locked_out", bookmark.IsLockedOut);
        json.WriteString("note", bookmark.Note);
        lines.End();
    }
}
