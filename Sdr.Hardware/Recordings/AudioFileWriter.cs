using Sdr.Hardware.Recordings.Writing;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings;

/// <summary>
/// Writes sound as WAV (RF64 past 4 GiB). The file on disk is always valid, and never more than half a second behind.
/// An older file that it replaces survives until the first sound is written.
/// </summary>
internal sealed class AudioFileWriter : IDisposable
{
    private const int MaxWaitMilliseconds = 500;

    private readonly OutputFile _file;
    private readonly Func<SoundWav> _startFile;
    private readonly WavOutput? _pipe;
    private readonly byte[] _pending;
    private SoundWav? _wav;
    private int _pendingBytes;
    private long _dueAtMilliseconds;

    private AudioFileWriter(OutputFile file, int channels, int rateHz, SampleEncoding encoding)
    {
        _file = file;
        _startFile = () => new(file, encoding, channels, rateHz);
        _pipe = file.IsFile ? null : new(file, encoding, channels, rateHz);
        _pending = new byte[Math.Max(1, rateHz / 2) * channels * encoding.Bytes];
    }

    public string Path => _file.Path;

    /// <summary>The bytes of sound accepted so far.</summary>
    public long BytesWritten { get; private set; }

    /// <param name="path">A file, or a FIFO or device, which gets a WAV stream of unknown length.</param>
    /// <param name="channels">1 or 2.</param>
    /// <param name="rateHz">Frames a second.</param>
    /// <param name="encoding"><see cref="SampleEncoding.S16"/> or <see cref="SampleEncoding.F32"/>.</param>
    /// <param name="force">Whether an existing file may be replaced.</param>
    public static AudioFileWriter Create(string path, int channels, int rateHz, SampleEncoding encoding, bool force) =>
        new(OutputFile.Create(path, force), channels, rateHz, encoding);

    /// <summary>Appends whole interleaved frames that are already in the file's encoding.</summary>
    public void Write(ReadOnlySpan<byte> frames)
    {
        BytesWritten += frames.Length;
        while (!frames.IsEmpty)
        {
            int count = Math.Min(frames.Length, _pending.Length - _pendingBytes);
            frames[..count].CopyTo(_pending.AsSpan(_pendingBytes));
            frames = frames[count..];
            _pendingBytes += count;
            if (_pendingBytes == _pending.Length || !_file.IsFile || Environment.TickCount64 >= _dueAtMilliseconds)
                WritePending();
        }
    }

    /// <summary>Removes the file instead of finishing it.</summary>
    public void Discard()
    {
        _pendingBytes = 0;
        try
        {
            FinishWav();
        }
        finally
        {
            _file.Discard();
        }
    }

    /// <summary>Finishes the file. This throws if the last of the sound does not fit, and the file is valid even then.</summary>
    public void Dispose()
    {
        using OutputFile file = _file;
        try
        {
            WritePending();
        }
        finally
        {
            FinishWav();
        }
    }

    private void FinishWav()
    {
        using (_wav)
            _wav = null;
    }

    private void WritePending()
    {
        int count = _pendingBytes;
        if (count == 0)
            return;
        _pendingBytes = 0;
        if (_pipe is not null)
            _pipe.Write(_pending.AsSpan(0, count));
        else
            (_wav ??= _startFile()).Write(_pending.AsSpan(0, count));
        _file.Publish();
        _dueAtMilliseconds = Environment.TickCount64 + MaxWaitMilliseconds;
    }
}
