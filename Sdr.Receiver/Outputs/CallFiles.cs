using System.Globalization;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Outputs;

/// <summary>Writes each call, of any number of channels, to a time-stamped WAV file.</summary>
internal sealed class CallFiles : ISink
{
    private readonly string _path;
    private readonly bool _isFolder;
    private readonly AudioFormat _format;
    private readonly SinkSet _rules;
    private readonly Dictionary<long, AudioFile> _open = [];
    private readonly List<string> _newPaths = [];

    /// <param name="path">A folder, in which files are named by frequency, or a name to which each time is added.</param>
    /// <param name="format">The audio's.</param>
    /// <param name="rules">Opens the files.</param>
    public CallFiles(string path, AudioFormat format, SinkSet rules)
    {
        (_path, _format, _rules) = (path, format, rules);
        _isFolder = Directory.Exists(path) || Path.EndsInDirectorySeparator(path);
        if (_isFolder)
            Directory.CreateDirectory(path);
        else if (Path.GetDirectoryName(path) is { Length: > 0 } folder && !Directory.Exists(folder))
            throw FileFailure.Writing(path, new DirectoryNotFoundException());
    }

    /// <summary>Hears the path of each file as it is begun.</summary>
    public Action<string>? Begun { get; init; }

    public void Write(AudioBlock block)
    {
        Call call = block.Call!;
        if (!call.HasEnded)
            (_open.GetValueOrDefault(call.Id) ?? Begin(call, block.Channels)).Write(block);
        else if (_open.Remove(call.Id, out AudioFile? file))
            file.Dispose();
    }

    public void Discard()
    {
        foreach (AudioFile file in _open.Values)
            file.Discard();
        _newPaths.ForEach(File.Delete);
    }

    public void Dispose()
    {
        foreach (AudioFile file in _open.Values)
            file.Dispose();
    }

    private static string Stamp(Call call)
    {
        if (call.StartTime is { } time)
            return time.UtcDateTime.ToString("yyyyMMdd_HHmmss.fff'Z'", CultureInfo.InvariantCulture);
        var into = TimeSpan.FromSeconds(call.StartSeconds);
        return $"{(int)into.TotalHours:00}h{into.Minutes:00}m{into.Seconds:00}.{into.Milliseconds:000}s";
    }

    private AudioFile Begin(Call call, int channels)
    {
        string stem = _isFolder ? Path.Join(_path, StationFile.Stem(call.FrequencyHz))
            : _path.EndsWith(".wav", StringComparison.OrdinalIgnoreCase) ? _path[..^4] : _path;
        string path = $"{stem}_{Stamp(call)}.wav";
        if (_rules.IsRepeatable && !File.Exists(path))
            _newPaths.Add(path);
        AudioFile file = _open[call.Id] = new(_rules.Open(path), _format, channels);
        Begun?.Invoke(path);
        return file;
    }
}
