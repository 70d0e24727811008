using System.Runtime.InteropServices;
using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Audio;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>Starts and stops the files that a listener makes: I/Q, audio, and what the rewind buffer holds.</summary>
internal sealed class Recorders(SourceReader reader, ReceiverOptions options, Action<Notice> tell) : IDisposable
{
    private const int PatienceMilliseconds = 500;

    private readonly Lock _gate = new();
    private readonly List<Worker> _workers = [];
    private readonly HashSet<string> _names = [];
    private readonly FloatBuffer _mono = new();
    private volatile Recorder? _iq;
    private volatile AudioRecorder? _audio;
    private Worker? _saving;

    public RecordingProgress? IqProgress => _iq?.Progress;

    public RecordingProgress? AudioProgress => _audio?.Recorder.Progress;

    public static RecordingHeader HeaderFor(ISampleSource source, double centerHz, DateTimeOffset? startTime, Tuning? station) =>
        new(source.Format, source.SampleRateHz, centerHz == 0 ? null : centerHz, startTime, source is IRadio ? source.Name : null)
        {
            Station = station?.Station,
        };

    /// <param name="tuning">What is being heard.</param>
    /// <param name="centerHz">The centre of the first samples.</param>
    /// <param name="startTime">When they were taken, if that is known.</param>
    /// <param name="tuningAt">Gives what is being heard in later samples at some centre, if anything is.</param>
    public void StartIq(Tuning tuning, double centerHz, DateTimeOffset? startTime, Func<double, Tuning?> tuningAt)
    {
        lock (_gate)
        {
            if (IqProgress is not null)
                return;
            var file = new IqFile(CreateIq(tuning, centerHz, startTime), tuningAt);
            _iq = Track(new Recorder(file, reader.Source.Format.BytesPerSample, reader.Source.SampleRateHz, tell));
            reader.Feed?.Recorder = _iq;
        }
    }

    public void StartAudio(Tuning tuning)
    {
        lock (_gate)
        {
            if (AudioProgress is not null)
                return;
            int channels = tuning.AudioChannels;
            var file = new AudioOutput(new AudioRequest(NewName(options.Clock.GetUtcNow(), tuning, ".wav")), channels);
            _audio = new(Track(new Recorder(new AudioFile(file), channels * sizeof(float), ISpeaker.RateHz, tell)), channels);
        }
    }

    public void StopIq() => _iq?.Stop();

    public void StopAudio() => _audio?.Recorder.Stop();

    /// <summary>Takes a recording's samples as they are played. A radio's come straight from its feed.</summary>
    public void WriteReplayed(BlockSlice portion)
    {
        // A jump is not a gap, and no format can mark it.
        if (portion.IsJump)
            StopIq();
        _iq?.Write(portion.Samples, portion.CenterHz, portion.LostSamples);
    }

    /// <summary>A file keeps the channel count that it began with, whatever the mode becomes.</summary>
    public void WriteAudio(ReadOnlySpan<float> stereo)
    {
        if (_audio is not { } recording)
            return;
        Span<float> mono = _mono.First(recording.Channels == 1 ? stereo.Length / 2 : 0);
        for (int k = 0; k < mono.Length; k++)
            mono[k] = (stereo[2 * k] + stereo[2 * k + 1]) / 2;
        recording.Recorder.Write(MemoryMarshal.AsBytes(recording.Channels == 1 ? mono : stereo));
    }

    public string? Save(RewindBuffer rewind, Tuning tuning)
    {
        lock (_gate)
        {
            if (_saving?.IsRunning == true)
                return "The last rewind is still being saved.";
            if (rewind.Extent.End == 0)
                return "The rewind buffer is empty.";
            _workers.Add(_saving = StartSaving(rewind.Lend(), tuning));
            return null;
        }
    }

    /// <summary>Waits for the disk, because leaving sooner would lose what is queued.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            StopIq();
            StopAudio();
            if (!_workers.TrueForAll(worker => worker.Join(PatienceMilliseconds)))
                tell(new("Waiting for the disk to take the rest of the recording."));
            _workers.ForEach(worker => worker.Join());
        }
    }

    private Worker StartSaving(Queue<RewindBuffer.Chunk> chunks, Tuning tuning)
    {
        ISampleSource source = reader.Source;
        double seconds = chunks.Sum(chunk => (double)chunk.Block.Length / source.Format.BytesPerSample) / source.SampleRateHz;
        double lostSeconds = chunks.Skip(1).Sum(chunk => chunk.Block.LostSamples) / source.SampleRateHz;
        DateTimeOffset startTime = options.Clock.GetUtcNow().AddSeconds(-seconds - lostSeconds);
        RewindBuffer.Chunk first = chunks.Peek();
        if (!tuning.LiesIn(new Band(first.Block.CenterHz, source.SampleRateHz)))
            tuning = first.Tuning ?? tuning.MovedTo(first.Block.CenterHz, null);

        string? path = null;
        return new Worker("save rewind", () =>
        {
            using IRecordingWriter file = CreateIq(tuning, first.Block.CenterHz, startTime);
            path = file.Path;
            for (; chunks.TryPeek(out RewindBuffer.Chunk? chunk); chunks.Dequeue().IsLent = false)
                file.Write(chunk.Block.Bytes, chunk.Block.CenterHz, chunk.Block.LostSamples, chunk.Tuning?.Station);
        }, failure =>
        {
            foreach (RewindBuffer.Chunk unwritten in chunks)
                unwritten.IsLent = false;
            tell(failure is null ? new($"Saved the last {Quantity.FormatTime(seconds)} as {path}.")
                : new(failure.Message, IsProblem: true));
        });
    }

    private IRecordingWriter CreateIq(Tuning tuning, double centerHz, DateTimeOffset? startTime) => options.CreateIqWriter(
        NewName(startTime ?? options.Clock.GetUtcNow(), tuning, ".sigmf-meta"),
        HeaderFor(reader.Source, centerHz, startTime, tuning));

    /// <summary>The default name, numbered if another file began in the same second.</summary>
    private string NewName(DateTimeOffset time, Tuning tuning, string extension)
    {
        string stem = Path.Join(options.Folder, RecordingWriter.DefaultName(time, tuning.FrequencyHz)), name = stem + extension;
        lock (_names)
        {
            for (int number = 2; File.Exists(name) || !_names.Add(name); number++)
                name = $"{stem}_{number}{extension}";
        }
        return name;
    }

    private Recorder Track(Recorder recorder)
    {
        _workers.RemoveAll(worker => !worker.IsRunning);
        _workers.Add(recorder.Worker);
        return recorder;
    }

    private sealed record AudioRecorder(Recorder Recorder, int Channels);

    private sealed class IqFile(IRecordingWriter writer, Func<double, Tuning?> tuningAt) : IRecorderFile
    {
        public string Path => writer.Path;

        public long BytesWritten => writer.BytesWritten;

        public void Write(SampleBlock block) =>
            writer.Write(block.Bytes, block.CenterHz, block.LostSamples, tuningAt(block.CenterHz)?.Station);

        public void Dispose() => writer.Dispose();
    }

    private sealed class AudioFile(AudioOutput output) : IRecorderFile
    {
        public string Path => output.Path;

        public long BytesWritten => output.BytesWritten;

        public void Write(SampleBlock block) => output.Write(MemoryMarshal.Cast<byte, float>(block.Bytes));

        public void Dispose() => output.Dispose();
    }
}
