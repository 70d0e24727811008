using Sdr.Hardware;
using Sdr.Hardware.Recordings;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Outputs;

/// <summary>Writes audio as WAV, or as bare samples to standard output or to a file whose extension says so.</summary>
internal sealed class AudioFile(OutputFile file, AudioFormat format, int channels) : ISink
{
    private readonly PcmEncoder _encoder = new(format, channels);
    private readonly AudioFileWriter _writer = new(file, channels, format.RateHz, format.Encoding, IsRaw(file.Path));

    public RecordingProgress Progress => new(
        file.Path, _writer.BytesWritten, (double)_writer.BytesWritten / format.Encoding.Bytes / channels / format.RateHz);

    public void Write(AudioBlock block) => _writer.Write(_encoder.Encode(block));

    public void Discard() => _writer.Discard();

    public void Dispose() => _writer.Dispose();

    private static bool IsRaw(string path) => path == OutputFile.StandardOutput
        || Path.GetExtension(path).ToLowerInvariant() is ".raw" or ".pcm" or ".s16" or ".s16le" or ".f32" or ".f32le";
}
