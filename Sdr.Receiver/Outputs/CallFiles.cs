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

    /// <summary>A call that has no file is skipped to its end.</summary>
    private readonly Dictionary<long, (AudioFile File, bool IsNew)?> _open = [];
    private readonly Dictionary<double, Call> _lastByFrequency = [];

    /// <summary>What discarding removes. Calls that are in a log stay, so that it never lists a file that is gone.</summary>
    private readonly List<string> _newPaths = [];
    private bool _isFailing;

    /// <param name="path">A folder, in which files are named by frequency, or a name to which each time is added.</param>
    /// <param name="format">The audio's.</param>
    /// <param name="rules">Opens the files.</param>
    /// <param name="isFolder">Whether the path is a folder even if it neither exists nor ends in a separator.</param>
    public CallFiles(string path, AudioFormat format, SinkSet rules, bool isFolder)
    {
        (_path, _format, _rules) = (path, format, rules);
        _isFolder = isFolder || Directory.Exists(path) || Path.EndsInDirectorySeparator(path);
        if (_isFolder)
            CreateFolder();
        else if (Path.GetDirectoryName(path) is { Length: > 0 } folder && !Directory.Exists(folder))
            throw FileFailure.Writing(path, new DirectoryNotFoundException());
    }

    /// <summary>Hears the path of each file as it is begun.</summary>
    public Action<string>? Begun { get; init; }

    /// <summary>Gets each finished call, unless its file has replaced one that is listed already.</summary>
    public CallLog? Log { get; init; }

    /// <summary>If this is set, a failed write costs only its call, and this hears when failures begin and end.</summary>
    public Action<Notice>? Tell { get; init; }

    /// <summary>The folder of <c>--calls</c>, with its log.</summary>
    public static CallFiles WithLog(
        string folder, AudioFormat format, SinkSet rules, Action<Notice>? tell, Action<string>? begun = null) =>
        new(folder, format, rules, isFolder: true)
        {
            Log = new(folder),
            Tell = tell,
            Begun = begun,
        };

    public void Write(AudioBlock block)
    {
        Call call = block.Call!;
        try
        {
            if (call.HasEnded)
                End(call);
            else
                (_open.TryGetValue(call.Id, out var open) ? open : Begin(call, block.Channels))?.File.Write(block);
        }
        catch (IOException failure) when (Tell is not null)
        {
            if (!_isFailing)
                Tell(new($"{failure.Message} Calls are lost until they can be written again.", IsProblem: true));
            _isFailing = true;
            if (!call.HasEnded)
                CutShort(call);
        }
    }

    public void Discard()
    {
        foreach ((AudioFile File, bool)? open in _open.Values)
            open?.File.Discard();
        _open.Clear();
        _newPaths.ForEach(File.Delete);
    }

    public void Dispose()
    {
        foreach ((AudioFile File, bool)? open in _open.Values)
            open?.File.Dispose();
        Log?.Flush();
    }

    private static string Stamp(Call call)
    {
        if (call.StartTime is { } time)
            return time.UtcDateTime.ToString("yyyyMMdd_HHmmss.fff'Z'", CultureInfo.InvariantCulture);
        var into = TimeSpan.FromSeconds(call.StartSeconds);
        return $"{(int)into.TotalHours:00}h{into.Minutes:00}m{into.Seconds:00}.{into.Milliseconds:000}s";
    }

    private void CreateFolder()
    {
        try
        {
            Directory.CreateDirectory(_path);
        }
        catch (Exception failure) when (FileFailure.IsWriteFailure(failure))
        {
            throw FileFailure.Writing(_path, failure);
        }
    }

    private (AudioFile File, bool IsNew)? Begin(Call call, int channels)
    {
        // A recording that loops or is wound back repeats its calls, and two channels on one frequency may share one.
        const double SameCallSeconds = 0.05;
        _open[call.Id] = null;
        if (_lastByFrequency.TryGetValue(call.FrequencyHz, out Call? last)
            && call.StartSeconds < last.StartSeconds + Math.Max(last.DurationSeconds, SameCallSeconds))
            return null;
        _lastByFrequency[call.FrequencyHz] = call;

        string stem = _isFolder ? Path.Join(_path, StationFile.Stem(call.FrequencyHz))
            : _path.EndsWith(".wav", StringComparison.OrdinalIgnoreCase) ? _path[..^4] : _path;
        string path = $"{stem}_{Stamp(call)}.wav";
        // The folder may have been moved away, to be archived.
        if (_isFolder)
            CreateFolder();
        bool isNew = !File.Exists(path);
        if (isNew && _rules.IsRepeatable && Log is null)
            _newPaths.Add(path);
        _open[call.Id] = (new(_rules.Open(path), _format, channels), isNew);
        Begun?.Invoke(path);
        return _open[call.Id];
    }

    private void End(Call call)
    {
        if (!_open.Remove(call.Id, out var open) || open is not var (file, isNew))
            return;
        _lastByFrequency[call.FrequencyHz] = call;
        try
        {
            file.Dispose();
        }
        finally
        {
            if (isNew && file.Progress is { Bytes: > 0 } written)
                Log?.Add(call with { DurationSeconds = written.Seconds }, Path.GetFileName(written.Path));
        }
        if (_isFailing && call.HasEnded)
        {
            _isFailing = false;
            Tell!(new("Calls are being written again."));
        }
    }

    /// <summary>Keeps as much of a call as was written.</summary>
    private void CutShort(Call call)
    {
        try
        {
            End(call);
        }
        catch (IOException)
        {
            // The failure has been told, and the log keeps its line for later.
        }
        _open[call.Id] = null;
    }
}
