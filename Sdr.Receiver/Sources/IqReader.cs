using Sdr.Dsp;

namespace Sdr.Receiver.Sources;

/// <summary>Reads a source as blocks of corrected complex samples.</summary>
/// <param name="reader">The stretch of the source.</param>
/// <param name="settings">The corrections.</param>
/// <param name="frequencyHz">For real samples, a frequency in the Nyquist zone that is wanted.</param>
/// <param name="mostSamples">The longest block.</param>
internal sealed class IqReader(
    SourceReader reader, InputSettings settings, double frequencyHz = 0, int mostSamples = IqReader.CachedSamples)
{
    /// <summary>A block this short stays in the cache for the stages that follow.</summary>
    public const int CachedSamples = 16_384;

    /// <summary>Bounds the audio that one block can give, however low the rate.</summary>
    private const double LongestBlockSeconds = 0.1;

    private readonly InputStage _input = new(reader.Source, settings);
    private readonly int _blockBytes =
        (int)Math.Clamp(LongestBlockSeconds * reader.Source.SampleRateHz, 1, mostSamples) * reader.Source.Format.BytesPerSample;
    private int _usedBytes;
    private bool _hasBegun;

    /// <summary>Where the last block lies, or before any, the first.</summary>
    public Band Band { get; private set; } = InputStage.BandOf(reader.Source, reader.CenterHz, frequencyHz);

    /// <summary>Called again and again from <see cref="Read"/> while it waits for a radio that has a fault.</summary>
    public Action? RadioAway { get; set; }

    /// <summary>Gives the next block, whose samples may be changed. Cancelling is an end like any other.</summary>
    public bool Read(out IqBlock block, CancellationToken stop)
    {
        bool isContinuous = _hasBegun;
        while (_usedBytes == reader.Bytes.Length)
        {
            _usedBytes = 0;
            if (!reader.Read(stop))
            {
                block = default;
                return false;
            }
            if (reader.Bytes.IsEmpty && reader.Feed?.HasFault == true)
                RadioAway?.Invoke();
            Band band = InputStage.BandOf(reader.Source, reader.CenterHz, frequencyHz);
            isContinuous &= band.CenterHz == Band.CenterHz && reader.LostSamples == 0;
            Band = band;
        }

        ReadOnlySpan<byte> bytes = reader.Bytes.Slice(_usedBytes, Math.Min(reader.Bytes.Length - _usedBytes, _blockBytes));
        block = new(_input.Process(bytes, Band), Band, isContinuous, reader.SecondsAt(_usedBytes));
        _usedBytes += bytes.Length;
        _hasBegun = true;
        return true;
    }

    /// <summary>Says on standard error how many samples were lost or invalid, if any were.</summary>
    public void ReportFaults() => InputFaultReport.Warn(
        reader.Feed?.LostSamples ?? reader.TotalLostSamples, _input.InvalidSamples, reader.Source.SampleRateHz);
}
