using NAudio.Wave;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings.Writing;

/// <summary>
/// A WAV file of sound, written by NAudio, which makes it RF64 if it ends past 4 GiB. It opens after every write.
/// </summary>
internal sealed class SoundWav : IDisposable
{
    private const int RiffSizeOffset = 4;

    private readonly OutputFile _file;
    private readonly WaveFileWriter _writer;
    private readonly long _dataSizeOffset;
    private readonly long _largestRiffBytes;

    /// <param name="file">An ordinary file; it stays open.</param>
    /// <param name="encoding">16-bit or float.</param>
    /// <param name="channels">1 or 2.</param>
    /// <param name="rateHz">Frames a second.</param>
    /// <param name="largestRiffBytes">The size of the sound beyond which it becomes RF64.</param>
    public SoundWav(OutputFile file, SampleEncoding encoding, int channels, int rateHz,
        long largestRiffBytes = uint.MaxValue - 1000)
    {
        WaveFormat format = encoding.IsFloat ? WaveFormat.CreateIeeeFloatWaveFormat(rateHz, channels) : new(rateHz, 16, channels);
        _writer = new(file, format, new WaveFileWriterOptions { EnableRf64 = true, Rf64PromotionThreshold = largestRiffBytes });
        _writer.Flush();
        _file = file;
        _dataSizeOffset = file.Length - sizeof(uint);
        _largestRiffBytes = largestRiffBytes;
    }

    private static ReadOnlySpan<byte> UnknownSize => [0xFF, 0xFF, 0xFF, 0xFF];

    public void Write(ReadOnlySpan<byte> frames)
    {
        _writer.Write(frames);
        if (_writer.Length <= _largestRiffBytes)
        {
            _writer.Flush();
            return;
        }

        // Until it is closed NAudio would store wrapped sizes, and a kill would leave most of the sound out of reach.
        _file.Replace(RiffSizeOffset, UnknownSize);
        _file.Replace(_dataSizeOffset, UnknownSize);
    }

    public void Dispose() => _writer.Dispose();
}
