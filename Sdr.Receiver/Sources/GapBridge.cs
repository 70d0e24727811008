using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;

namespace Sdr.Receiver.Sources;

/// <summary>
/// Fills a short gap with as many of the samples that came just before it, as packet-loss concealment does for speech.
/// The count keeps the phase of pilots, RDS and CTCSS tones. Zeros would do that too, but every noise estimate, AGC and equaliser
/// would adapt to them; a repeat has the levels and the spectrum of the real thing, so they stay where they are.
/// </summary>
internal sealed class GapBridge
{
    /// <summary>Holds the longest short gap at 20 MS/s in 16 bits.</summary>
    private const int MostBytes = 16 << 20;

    private readonly int _bytesPerSample;
    private readonly byte[] _history;
    private byte[] _fill = [];
    private Stamp _end;
    private int _next, _heldBytes;

    public GapBridge(ISampleSource source)
    {
        _bytesPerSample = source.Format.BytesPerSample;
        double samples = Math.Min(Stamp.LongestShortGapSeconds * source.SampleRateHz, MostBytes / _bytesPerSample);
        _history = source is IRadio or Recording { HasGaps: true } ? new byte[(int)Math.Ceiling(samples) * _bytesPerSample] : [];
    }

    /// <summary>Takes each block in turn, and gives what should go before it: nothing, unless it follows a short gap.</summary>
    public RawBlock FillBefore(RawBlock block)
    {
        if (_history.Length == 0)
            return default;
        Seam seam = block.Stamp.SeamAfter(_end);
        RawBlock fill = default;
        if (seam == Seam.ShortGap && block.Stamp.LostSince(_end) * _bytesPerSample <= _heldBytes)
            fill = new() { Samples = Latest((int)block.Stamp.LostSince(_end) * _bytesPerSample), Stamp = _end };
        else if (seam != Seam.None)
            _heldBytes = 0;
        Remember(block.Samples);
        _end = block.Stamp.After(block.Samples.Length / _bytesPerSample);
        return fill;
    }

    private Span<byte> Latest(int count)
    {
        if (_fill.Length < count)
            _fill = new byte[_history.Length];
        int wrapped = Math.Max(0, count - _next);
        _history.AsSpan(_history.Length - wrapped).CopyTo(_fill);
        _history.AsSpan(_next - (count - wrapped), count - wrapped).CopyTo(_fill.AsSpan(wrapped));
        return _fill.AsSpan(0, count);
    }

    private void Remember(ReadOnlySpan<byte> samples)
    {
        samples = samples[Math.Max(0, samples.Length - _history.Length)..];
        int beforeWrap = Math.Min(samples.Length, _history.Length - _next);
        samples[..beforeWrap].CopyTo(_history.AsSpan(_next));
        samples[beforeWrap..].CopyTo(_history);
        _next = (_next + samples.Length) % _history.Length;
        _heldBytes = Math.Min(_history.Length, _heldBytes + samples.Length);
    }
}
