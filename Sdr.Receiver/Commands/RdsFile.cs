using Sdr.Dsp;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Commands;

/// <summary>The log that <c>--rds</c> asks for. An older file survives until <see cref="Begin"/>.</summary>
internal sealed class RdsFile : IDisposable
{
    public static readonly ValueOption<string> Option = new(
        "--rds", "FILE", "Write the station's RDS as one JSON line for each group; - is standard output.",
        CommonOptions.FileName);

    private readonly OutputFile _file;

    public RdsFile(string path, Tuning? tuning, Region region, bool force)
    {
        if (tuning is not null && tuning.Settings.Mode != Mode.Wfm)
            Messages.Warning($"Only wfm carries RDS, and the mode is {tuning.Settings.Mode}.");
        _file = OutputFile.Create(path, force, hidden: true);
        Log = new RdsLog(_file, region.UsesRbds);
    }

    public RdsLog Log { get; }

    public void Begin() => _file.Publish();

    public void Discard() => _file.Discard();

    public void Dispose() => Log.Dispose();
}
