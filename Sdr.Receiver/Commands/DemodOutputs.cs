using System.CommandLine;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Session;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Commands;

/// <summary>Makes <c>demod</c>'s channels, each with the sinks that the command line asks for.</summary>
internal sealed class DemodOutputs(ParseResult parsed, SourceReader reader, Region region) : IDisposable
{
    private readonly string? _path = DemodOptions.Output.In(parsed);
    private readonly string? _rdsPath = CommonOptions.Rds.In(parsed);
    private readonly bool _isFolder = DemodOptions.WritesFolder(parsed);
    private readonly AudioFormat _format = DemodOptions.FormatIn(parsed);
    private readonly List<StationFile> _stationFiles = [];
    private readonly List<CallSplitter> _splitters = [];
    private string? _newFolder;
    private RdsLog? _rds;
    private CallFiles? _calls;

    public SinkSet Sinks { get; } = new(parsed.Has(CommonOptions.Force), reader.IsOnDisk);

    /// <summary>Whether <c>--output</c> gets unbroken audio, in which a shut squelch is silence.</summary>
    public bool WritesStreams => _path is not null && !parsed.Has(DemodOptions.Split);

    /// <summary>Opens what the channels share, so that a path that will not do is known before any samples are read.</summary>
    public void Open()
    {
        OutputGuard.Protect(reader.Source, _path, _rdsPath);
        OutputGuard.Protect(WatchOptions.Watch.AllIn(parsed), _path, _rdsPath);
        if (_isFolder && _path is not null && !Directory.Exists(_path))
            _newFolder = Directory.CreateDirectory(_path).FullName;
        // An unattended radio must outlast a full disk, while a file can be run again.
        Action<Notice>? tell = reader.IsOnDisk ? null : Messages.Tell;
        if (WatchOptions.Calls.In(parsed) is { } folder)
            _calls = Sinks.Add(CallFiles.WithLog(folder, _format, Sinks, tell, PrintPath));
        else if (parsed.Has(DemodOptions.Split))
            _calls = Sinks.Add(new CallFiles(_path!, _format, Sinks, parsed.Has(WatchOptions.Watch)) { Begun = PrintPath });
        // Its path may lie in a folder that has just been made.
        if (_rdsPath is not null)
        {
            bool namesFrequency = _isFolder || parsed.Has(WatchOptions.Watch);
            _rds = Sinks.Add(new RdsLog(Sinks.Open(_rdsPath, hidden: true), region.UsesRbds, namesFrequency));
        }
    }

    /// <param name="tuning">The station, as it is best received.</param>
    /// <param name="nominalHz">The frequency to name it by, if that is another.</param>
    public Channel NewChannel(Tuning tuning, double? nominalHz = null)
    {
        // A file in a folder is named after its station.
        tuning = tuning with { Settings = tuning.Settings with { DecodeRds = _rds is not null || (_isFolder && WritesStreams) } };
        var channel = new Channel(
            _calls is null ? tuning : WatchOptions.WithSquelch(parsed, tuning), _format.RateHz, tuning.AudioChannels)
        {
            NominalHz = nominalHz,
        };
        double leastSeconds = parsed.Has(WatchOptions.Calls) ? WatchedChannel.LeastCallSeconds : 0;
        if (_calls is not null)
            _splitters.Add(Attach(channel, new CallSplitter(channel, reader, _calls) { LeastSeconds = leastSeconds }));
        if (WritesStreams && _isFolder)
            _stationFiles.Add(Attach(channel, NewStationFile(nominalHz ?? tuning.FrequencyHz, tuning.AudioChannels)));
        else if (WritesStreams)
            channel.Sinks.Add(OpenStream(tuning.AudioChannels));
        if (_rds is not null)
            channel.Sinks.Add(_rds);
        return channel;
    }

    public Watch NewWatch(WatchPlan plan)
    {
        ISink? output = WritesStreams ? OpenStream(Watch.AudioChannelsOf(plan)) : null;
        var watch = new Watch(plan, reader, _format.RateHz, _calls is null ? [] : [_calls], output);
        foreach (WatchedChannel channel in watch.Channels)
        {
            Sinks.Add(channel);
            if (_rds is not null)
                channel.Channel.Sinks.Add(_rds);
        }
        return watch;
    }

    /// <summary>Finishes the files, and says which there are.</summary>
    public void Finish(IReadOnlyList<Channel> channels)
    {
        Sinks.Dispose();
        _stationFiles.Sort((a, b) => a.FrequencyHz.CompareTo(b.FrequencyHz));
        foreach (StationFile file in _stationFiles)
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

    private ISink OpenStream(int channels) => Sinks.Add<ISink>(UdpSink.IsUrl(_path)
        ? new UdpSink(_path!, _format, speed: reader.Feed is not null ? null : reader.CanSeek ? 1 : FilePlayback.PipeSpeed)
        : new AudioFile(Sinks.Open(_path!), _format, channels));

    private StationFile NewStationFile(double frequencyHz, int channels)
    {
        OutputGuard.Protect(reader.Source, StationFile.Find(_path!, frequencyHz));
        return new(_path!, frequencyHz, _format, channels, Sinks);
    }

    /// <summary>The list gives way to other output, and its failure must not cost a file.</summary>
    private void PrintPath(string path)
    {
        try
        {
            if (_rdsPath != OutputFile.StandardOutput && _path != OutputFile.StandardOutput)
                Console.WriteLine(PlainText.From(path));
        }
        catch (IOException failure) when (StandardOutput.HasReaderLeft(failure) || _calls?.Log is not null)
        {
            Console.SetOut(TextWriter.Null);
        }
    }
}
