using Sdr.Receiver.Settings.Storage;

namespace Sdr.Receiver.Settings;

/// <summary>
/// What <c>listen</c> remembers, in <c>settings.json</c>. Each change is saved at once, and returns null or why it was not.
/// Saving what is already saved costs nothing.
/// </summary>
internal sealed class SettingsStore
{
    private const string StationsKey = "last_station";

    private readonly ConfigFile<Saved> _file;

    /// <summary>
    /// Reads the file in a folder, by default the configuration folder. It never throws: see <see cref="Problem"/>.
    /// </summary>
    public SettingsStore(string? folder = null)
    {
        _file = new(Path.Combine(folder ?? ConfigFolder.Path, "settings.json"), Read, new Saved(new Preferences(), []));
        _file.Load();
        Preferences = _file.Contents.Preferences;
    }

    /// <summary>As this process last read or saved them. Another's changes are kept in the file, but do not show here.</summary>
    public Preferences Preferences { get; private set; }

    /// <summary>Why the file could not be read or saved the last time, or null.</summary>
    public string? Problem => _file.Problem;

    /// <summary>The station last heard on a kind of source, such as <c>demo</c> or <c>rtlsdr</c>.</summary>
    public Preset? LastStation(string sourceKind) => _file.Contents.Stations.GetValueOrDefault(sourceKind);

    public string? SaveLastStation(string sourceKind, Preset station) =>
        station == LastStation(sourceKind) || !station.IsOnTheAir ? null : _file.Change(root =>
        {
            Preset? before = Read(root).Stations.GetValueOrDefault(sourceKind);
            station.Write(root.MakeSection(StationsKey).MakeSection(sourceKind), before);
        });

    public string? Save(Preferences preferences)
    {
        string? problem = preferences == Preferences ? null : _file.Change(root => preferences.Write(root, Preferences));
        if (problem is null)
            Preferences = preferences;
        return problem;
    }

    private static Saved Read(JsonFields root)
    {
        var stations = new Dictionary<string, Preset>(StringComparer.OrdinalIgnoreCase);
        if (root.Section(StationsKey) is { } kinds)
        {
            foreach ((string kind, _) in kinds.Node)
            {
                if (kinds.Section(kind) is { } station)
                    stations[kind] = Preset.Read(station);
            }
        }
        return new(Preferences.Read(root), stations);
    }

    private sealed record Saved(Preferences Preferences, Dictionary<string, Preset> Stations);
}
