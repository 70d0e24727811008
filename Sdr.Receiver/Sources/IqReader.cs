using Sdr.Dsp;

namespace Sdr.Receiver.Sources;

/// <summary>
/// Reads a source as clean complex samples, in pieces small enough to stay in the cache for the stages that follow.
/// </summary>
/// <param name="reader">The stretch of the source.</param>
/// <param name="settings">The corrections.</param>
/// <param name="frequencyHz">For real samples, a frequency in the Nyquist zone that is wanted.</param>
internal sealed class IqReader(SourceReader reader, InputSettings settings, double frequencyHz = 0)
{
    private const int PieceSamples = 16_384;

    private readonly InputStage _input = new(reader.Source, settings);
    private readonly int _pieceBytes = PieceSamples * reader.Source.Format.BytesPerSample;
    private int _usedBytes;
    private bool _hasBegun;

    /// <summary>Where the last piece lies, or before any, the first.</summary>
    public Band Band { get; private set; } = InputStage.BandOf(reader.Source, reader.CenterHz, frequencyHz);

    /// <summary>Whether the last piece follows straight on from the one before.</summary>
    public bool IsContinuous { get; private set; }

    /// <summary>All the time that has been missing from the source so far.</summary>
    public double LostSeconds => reader.TotalLostSamples / reader.Source.SampleRateHz;

    /// <summary>
    /// The next piece, which may be changed and is valid until the next call. Cancelling is an end like any other.
    /// </summary>
    public bool Read(out IqSpan samples, CancellationToken stop)
    {
        IsContinuous = _hasBegun;
        while (_usedBytes == reader.Bytes.Length)
        {
            _usedBytes = 0;
            if (!reader.Read(stop))
            {
                samples = default;
                return false;
            }
            Band band = InputStage.BandOf(reader.Source, reader.CenterHz, frequencyHz);
            IsContinuous &= band.CenterHz == Band.CenterHz && reader.LostSamples == 0;
            Band = band;
        }

        ReadOnlySpan<byte> piece = reader.Bytes[_usedBytes..];
        piece = piece[..Math.Min(piece.Length, _pieceBytes)];
        _usedBytes += piece.Length;
        _hasBegun = true;
        samples = _input.Process(piece, Band);
        return true;
    }

    /// <summary>Says on standard error how many samples were lost or invalid, if any were.</summary>
    public void WarnOfDamage() => InputFaultReport.Warn(reader.TotalLostSamples, _input.InvalidSamples, reader.Source.SampleRateHz);
}
