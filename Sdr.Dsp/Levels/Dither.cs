using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Levels;

/// <summary>
/// Rounds audio to 16 bits with triangular dither: y = clamp(round(32768 x + d)), |d| &lt; 1, so that the rounding error is
/// steady noise rather than distortion. The dither depends only on a sample's place in the stream, and exact silence gets none.
/// </summary>
internal sealed class Dither
{
    private uint _position;

    /// <summary>Writes one value for each of <paramref name="audio"/>, whose channels may be interleaved.</summary>
    public void Process(ReadOnlySpan<float> audio, Span<short> pcm)
    {
        DitherKernel.Quantize(audio, pcm[..audio.Length], _position);
        _position += (uint)audio.Length;
    }
}
