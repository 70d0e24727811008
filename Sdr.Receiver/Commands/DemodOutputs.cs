using System.CommandLine;
using Sdr.Dsp;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Commands;

/// <summary>Makes <c>demod</c>'s channels, each with the sinks that the command line asks for.</summary>
internal sealed class DemodOutputs(ParseResult parsed, SourceReader reader, Region region) : IDisposable
{
    private readonly string _path = DemodOptions.Output.In(parsed)!;
    private readonly string? _rdsPath = CommonOptions.Rds.In(parsed);
    private readonly bool _isFolder = DemodOptions.WritesFolder(parsed);
    private readonly AudioFormat _format = DemodOptions.FormatIn(parsed);
    private readonly List<StationFile> _stationFiles = [];
    private readonly List<CallSplitter> _splitters = [];
    private string? _newFolder;
    private RdsLog? _rds;
    private CallFiles? _splitFiles;

    public SinkSet Sinks { get; } = new(parsed.Has(CommonOptions.Force), reader.IsOnDisk);

    /// <summary>Opens what the channels share, so that a path that will not do is known before any samples are read.</summary>
    public void Open()
    {
        OutputGuard.Protect(reader.Source, _path, _rdsPath);
        if (_isFolder && !Directory.Exists(_path))
            _newFolder = Directory.CreateDirectory(_path).FullName;
        if (_rdsPath is not null)
            _rds = Sinks.Add(new RdsLog(Sinks.Open(_rdsPath, hidden: true), region.UsesRbds, namesFrequency: _isFolder));
        if (parsed.Has(DemodOptions.Split))
            _splitFiles = Sinks.Add(new CallFiles(_path, _format, Sinks) { Begun = PrintPath });
    }

    /// <param name="tuning">The station, as it is best received.</param>
    /// <param name="nominalHz">The frequency to name it by, if that is another.</param>
    public Channel NewChannel(Tuning tuning, double? nominalHz = null)
    {
        bool needsSquelch = _splitFiles is not null && !parsed.Has(TunerOptions.Squelch);
        TunerSettings settings = tuning.Settings with
        {
            // A file in a folder is named after its station.
            DecodeRds = _rds is not null || (_isFolder && _splitFiles is null),
            Squelch = needsSquelch ? SquelchSetting.Auto : tuning.Settings.Squelch,
        };
        var channel = new Channel(tuning with { Settings = settings }, _format.RateHz, tuning.AudioChannels)
        {
            NominalHz = nominalHz,
        };
        if (_splitFiles is not null)
            _splitters.Add(Attach(channel, new CallSplitter(channel, reader, _splitFiles)));
        else if (_isFolder)
            _stationFiles.Add(Attach(channel, NewStationFile(nominalHz ?? tuning.FrequencyHz, tuning.AudioChannels)));
        else
            Attach(channel, new AudioFile(Sinks.Open(_path), _format, tuning.AudioChannels));
        if (_rds is not null)
            channel.Sinks.Add(_rds);
        return channel;
    }

    /// <summary>Finishes the files, and says which there are.</summary>
    public void Finish(IReadOnlyList<Channel> channels)
    {
        Sinks.Dispose();
        foreach (StationFile file in _stationFiles.OrderBy(file => file.FrequencyHz))
            PrintPath(file.Path);
        if (channels.Where(channel => channel.HasBeenOutOfSpan).ToList() is [_, ..] away)
            Messages.Warning($"Part of the recording was tuned away from {Describe(away)}, and gives silence.");
        if (channels.Where((_, k) => _splitters.ElementAtOrDefault(k) is { HasCalls: false }).ToList() is [_, ..] quiet)
            Messages.Warning($"The squelch never opened on {Describe(quiet)}, so there are no files"
                + (quiet.Count < channels.Count ? " from there." : "."));
    }

    /// <summary>A folder that was made for nothing is removed again.</summary>
    public void Dispose()
    {
        Sinks.Dispose();
        if (Directory.Exists(_newFolder) && !Directory.EnumerateFileSystemEntries(_newFolder).Any())
            Directory.Delete(_newFolder);
    }

    private static string Describe(List<Channel> channels) => channels.Count > 3 ? $"{channels.Count} channels"
        : string.Join(", ", channels.Select(channel => Quantity.FormatHertz(channel.Tuning.FrequencyHz)));

    private T Attach<T>(Channel channel, T sink) where T : ISink
    {
        channel.Sinks.Add(Sinks.Add(sink));
        return sink;
    }

    private StationFile NewStationFile(double frequencyHz, int channels)
    {
        OutputGuard.Protect(reader.Source, StationFile.Find(_path, frequencyHz));
        return new(_path, frequencyHz, _format, channels, Sinks);
    }

    /// <summary>The list gives way to other output, and the files matter more than whether anybody still reads it.</summary>
    private void PrintPath(string path)
    {
        try
        {
            if (_rdsPath != OutputFile.StandardOutput)
                Console.WriteLine(PlainText.From(path));
        }
        catch (IOException failure) when (StandardOutput.HasReaderLeft(failure))
        {
            Console.SetOut(TextWriter.Null);
        }
    }
}
