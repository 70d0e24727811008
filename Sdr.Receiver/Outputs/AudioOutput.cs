using System.Runtime.InteropServices;
using Sdr.Dsp;
using Sdr.Dsp.Levels;
using Sdr.Hardware;
using Sdr.Hardware.Audio;
using Sdr.Hardware.Recordings;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Outputs;

/// <summary>Where audio is to go, and in what form.</summary>
/// <param name="Path">A WAV file, or <c>-</c> for raw samples on standard output.</param>
internal sealed record AudioRequest(string Path)
{
    public const string StandardOutput = OutputFile.StandardOutput;

    public bool IsFloat { get; init; }

    public int RateHz { get; init; } = ISpeaker.RateHz;

    public bool Force { get; init; }

    /// <summary>Whether each opening of the squelch gets a file of its own, named after <see cref="Path"/>.</summary>
    public bool Split { get; init; }

    /// <summary>When the first sample was taken, for the names of split files.</summary>
    public DateTimeOffset? StartTime { get; init; }

    /// <summary>How far into its recording the first sample is, for those names when the time is unknown.</summary>
    public double StartSeconds { get; init; }

    /// <summary>Gives up waiting for a reader of standard output.</summary>
    public CancellationToken Stop { get; init; }
}

/// <summary>Takes one station's interleaved audio. Disposing finishes its files.</summary>
internal interface IAudioOutput : IDisposable
{
    /// <summary>Whether anybody still reads it: false once a pipe has closed.</summary>
    bool IsWanted { get; }

    void Write(ReadOnlySpan<float> audio);

    /// <summary>Removes what was written instead of finishing it.</summary>
    void Discard();
}

/// <summary>Writes one WAV file, or standard output, as floats or dithered 16-bit numbers.</summary>
internal sealed class AudioOutput(AudioRequest request, int channels) : IAudioOutput
{
    private readonly AudioFileWriter? _file = request.Path == AudioRequest.StandardOutput ? null : AudioFileWriter.Create(
        request.Path, channels, request.RateHz, request.IsFloat ? SampleEncoding.F32 : SampleEncoding.S16, request.Force);

    private readonly Dither _dither = new();
    private readonly FloatBuffer _pcm = new();

    public string Path => request.Path;

    public long BytesWritten => _file?.BytesWritten ?? 0;

    public bool IsWanted { get; private set; } = true;

    public void Write(ReadOnlySpan<float> audio)
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(audio);
        if (!request.IsFloat)
        {
            Span<short> pcm = MemoryMarshal.Cast<float, short>(_pcm.First(audio.Length))[..audio.Length];
            _dither.Process(audio, pcm);
            bytes = MemoryMarshal.AsBytes(pcm);
        }
        if (_file is not null)
            _file.Write(bytes);
        else if (IsWanted)
            IsWanted = StandardOutput.Write(bytes, request.Stop);
    }

    public void Discard() => _file?.Discard();

    /// <summary>A file that got no sound is not left behind.</summary>
    public void Dispose()
    {
        if (BytesWritten == 0)
            Discard();
        _file?.Dispose();
    }
}
