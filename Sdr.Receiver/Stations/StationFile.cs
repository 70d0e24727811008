using System.Globalization;
using System.Text;
using Sdr.Dsp.Rds;
using Sdr.Hardware;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Stations;

/// <summary>
/// One station's audio in a folder. It is written under its frequency, and gains the station's name when it is finished.
/// </summary>
internal sealed class StationFile : IDisposable
{
    private readonly AudioRequest _request;
    private readonly string _stem;
    private readonly double _channelHz;
    private readonly List<(RdsGroup Group, RdsStation? Station)> _newGroups = [];
    private string? _name;

    /// <param name="tuning">The station, as it is best received.</param>
    /// <param name="channelHz">The frequency to name it by.</param>
    /// <param name="request">Its path is the folder.</param>
    public StationFile(Tuning tuning, double channelHz, AudioRequest request)
    {
        Tuning = tuning;
        _request = request;
        _channelHz = channelHz;
        _stem = Stem(channelHz);
        Path = System.IO.Path.Join(request.Path, _stem + ".wav");
        if (!request.Force && !request.Split
            && Directory.EnumerateFiles(request.Path, Pattern(channelHz)).FirstOrDefault() is { } older)
            throw new SdrException($"'{older}' already exists. Pass --force to replace it, or choose another folder.");
        Output = new(tuning, request with { Path = Path }, TakeGroup);
    }

    public Tuning Tuning { get; }

    public StationOutput Output { get; }

    public string Path { get; private set; }

    /// <summary>Matches a channel's file under any station name.</summary>
    public static string Pattern(double channelHz) => Stem(channelHz) + "*.wav";

    /// <summary>Letters and digits, with an underscore for each run of anything else; null if that leaves nothing.</summary>
    public static string? SafeName(string? name)
    {
        if (name is null)
            return null;
        var safe = new StringBuilder();
        foreach (char character in name)
        {
            if (char.IsLetterOrDigit(character))
                safe.Append(character);
            else if (safe.Length > 0 && safe[^1] != '_')
                safe.Append('_');
        }
        return safe.Length > 0 ? safe.ToString().TrimEnd('_') : null;
    }

    /// <summary>Logs the groups since the last call. Stations run side by side, so none writes to the log by itself.</summary>
    public void PassGroupsTo(RdsLog? log)
    {
        foreach ((RdsGroup group, RdsStation? station) in _newGroups)
            log?.Write(group, station, _channelHz);
        _newGroups.Clear();
    }

    public void Dispose()
    {
        Output.Dispose();
        string named = System.IO.Path.Join(_request.Path, $"{_stem}_{_name}.wav");
        if (_name is null || _request.Split || !File.Exists(Path) || (!_request.Force && File.Exists(named)))
            return;
        File.Move(Path, named, overwrite: true);
        (Path, _name) = (named, null);
    }

    private void TakeGroup(RdsGroup group, RdsStation? station)
    {
        _name ??= SafeName(station?.Name);
        _newGroups.Add((group, station));
    }

    /// <summary>A name that began with a dash would be taken for an option.</summary>
    private static string Stem(double channelHz) =>
        string.Create(CultureInfo.InvariantCulture, $"{(channelHz < 0 ? "minus" : "")}{Math.Abs(channelHz):0}Hz");
}
