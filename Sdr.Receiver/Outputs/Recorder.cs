using Sdr.Hardware.Streams;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Outputs;

/// <summary>
/// Writes a file on a thread of its own, behind a queue that rides out a stalled disk. It tells how the file ended.
/// </summary>
internal sealed class Recorder
{
    private readonly Lock _gate = new();
    private readonly IRecorderFile _file;
    private readonly BlockQueue _queue;
    private readonly Worker _worker;
    private readonly double _sampleRateHz;
    private long _samples;
    private volatile bool _isStopped;

    public Recorder(IRecorderFile file, int bytesPerSample, double sampleRateHz, Action<Notice> tell)
    {
        (_file, _sampleRateHz) = (file, sampleRateHz);
        _queue = new BlockQueue(bytesPerSample, sampleRateHz, BlockQueue.DiskStallSeconds);
        _worker = new Worker("recorder", () => Drain(bytesPerSample), failure =>
        {
            _isStopped = true;
            tell(Outcome(failure));
        });
    }

    /// <summary>Null once it has been stopped, or has failed.</summary>
    public RecordingProgress? Progress =>
        _isStopped ? null : new(_file.Path, _file.BytesWritten, Volatile.Read(ref _samples) / _sampleRateHz);

    public Worker Worker => _worker;

    public static string Saved(string path, double seconds, long bytes) =>
        $"Saved {path} ({Quantity.FormatTime(Math.Round(seconds))}, {Quantity.FormatBytes(bytes)}).";

    /// <summary>Never waits for the disk.</summary>
    public void Write(ReadOnlySpan<byte> samples, double centerHz = 0, long lostSamples = 0)
    {
        lock (_gate)
        {
            if (!_isStopped)
                _queue.Write(samples, centerHz, lostSamples);
        }
    }

    /// <summary>Returns at once. The worker then writes what is queued and finishes the file.</summary>
    public void Stop()
    {
        lock (_gate)
        {
            _isStopped = true;
            _queue.Complete();
        }
    }

    private void Drain(int bytesPerSample)
    {
        using (_file)
        {
            while (_queue.Take() is { } block)
            {
                _file.Write(block);
                Interlocked.Add(ref _samples, block.Length / bytesPerSample);
            }
        }
    }

    private Notice Outcome(Exception? failure)
    {
        if (failure is not null)
            return new(failure.Message, IsProblem: true);
        if (_samples == 0)
            return new("Nothing came while recording, so there is no file.");
        string saved = Saved(_file.Path, _samples / _sampleRateHz, _file.BytesWritten);
        return _queue.DroppedSamples == 0 ? new(saved)
            : new($"{saved} The disk was too slow, and {_queue.DroppedSamples} samples were lost.", IsProblem: true);
    }
}

/// <summary>What a <see cref="Recorder"/> writes to. Disposing finishes it.</summary>
internal interface IRecorderFile : IDisposable
{
    string Path { get; }

    long BytesWritten { get; }

    void Write(SampleBlock block);
}
