using Sdr.Hardware.Recordings.Writing;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings;

/// <summary>
/// Writes audio as WAV (RF64 past 4 GiB), or as bare samples. A file on disk is always valid, and never more than half a
/// second behind. One that gets no audio is removed, and replaces nothing.
/// </summary>
/// <param name="file">It is closed with the writer. A pipe gets a WAV stream of unknown length.</param>
/// <param name="channels">1 or 2.</param>
/// <param name="rateHz">Frames a second.</param>
/// <param name="encoding"><see cref="SampleEncoding.S16"/> or <see cref="SampleEncoding.F32"/>.</param>
/// <param name="isRaw">Whether there is no header.</param>
internal sealed class AudioFileWriter(OutputFile file, int channels, int rateHz, SampleEncoding encoding, bool isRaw = false)
    : IDisposable
{
    private const int MaxWaitMilliseconds = 500;

    private readonly WavOutput? _wav = isRaw ? null : new(file, encoding, channels, rateHz);
    private readonly byte[] _pending = new byte[Math.Max(1, rateHz / 2) * channels * encoding.Bytes];
    private int _pendingBytes;
    private long _dueAtMilliseconds;

    /// <summary>The bytes of audio that the file holds, which may trail those accepted.</summary>
    public long BytesWritten { get; private set; }

    /// <summary>Appends whole interleaved frames that are already in the file's encoding.</summary>
    public void Write(ReadOnlySpan<byte> frames)
    {
        while (!frames.IsEmpty)
        {
            int count = Math.Min(frames.Length, _pending.Length - _pendingBytes);
            frames[..count].CopyTo(_pending.AsSpan(_pendingBytes));
            frames = frames[count..];
            _pendingBytes += count;
            if (_pendingBytes == _pending.Length || !file.IsFile || Environment.TickCount64 >= _dueAtMilliseconds)
                WritePending();
        }
    }

    /// <summary>Removes the file instead of finishing it.</summary>
    public void Discard()
    {
        _pendingBytes = 0;
        file.Discard();
    }

    /// <summary>Finishes the file. This throws if the last of the audio does not fit, and the file is valid even then.</summary>
    public void Dispose()
    {
        using (file)
        {
            if (BytesWritten == 0)
                Discard();
            WritePending();
        }
    }

    private void WritePending()
    {
        ReadOnlySpan<byte> frames = _pending.AsSpan(0, _pendingBytes);
        if (frames.IsEmpty)
            return;
        _pendingBytes = 0;
        if (_wav is null)
            file.Write(frames);
        else
            _wav.Write(frames);
        BytesWritten += frames.Length;
        file.Publish();
        _dueAtMilliseconds = Environment.TickCount64 + MaxWaitMilliseconds;
    }
}
