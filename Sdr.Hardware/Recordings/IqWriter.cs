using System.Runtime.InteropServices;
using Sdr.Dsp;
using Sdr.Dsp.Kernels;
using Sdr.Hardware.Recordings;

namespace Sdr.Hardware;

/// <summary>
/// Writes I/Q samples as a recording that <see cref="RecordingReader"/> and other programs open. The files appear with the first
/// samples, and are valid after every write. One thread at a time may use it.
/// </summary>
public sealed class IqWriter : IDisposable
{
    private const int PieceSamples = 16_384;

    private readonly RecordingWriter _writer;
    private readonly FloatBuffer _pairs = new();
    private bool _isDisposed;

    /// <summary>Takes over a writer of <c>cf32</c> samples.</summary>
    internal IqWriter(RecordingWriter writer) => _writer = writer;

    /// <summary>Starts a recording.</summary>
    /// <param name="path">SigMF's stem, unless it ends in <c>.wav</c> or in a raw type such as <c>.cu8</c>.</param>
    /// <param name="sampleRateHz">Samples a second.</param>
    /// <param name="centerHz">The frequency at the centre of the samples; 0 if unknown.</param>
    /// <param name="format">
    /// The type to store, such as <c>cs16</c>, unless the extension names one. Integer types clip at 1.
    /// </param>
    /// <param name="description">What the recording holds. For WAV and raw files it goes in SigMF metadata beside them.</param>
    /// <param name="overwrite">Whether existing files may be replaced.</param>
    /// <exception cref="SdrException">The file exists, or cannot be made.</exception>
    public static IqWriter Create(
        string path, double sampleRateHz, double centerHz, string format = "cf32", string? description = null, bool overwrite =
            false)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(format);
        Require.Rate(sampleRateHz);
        Require.Within(centerHz, -RecordingFacts.MaxHz, RecordingFacts.MaxHz);
        var header = new RecordingHeader(SampleFormat.Cf32, sampleRateHz, centerHz == 0 ? null : centerHz, StartTime: null)
        {
            Description = description,
        };
        return new(RecordingWriter.Create(path, header, overwrite, SampleFormat.Parse(format)));
    }

    /// <summary>Appends samples, with full scale at 1, and leaves them as they are.</summary>
    /// <exception cref="SdrException">The disk is full, or has failed. What was written before stays valid.</exception>
    public void Write(IqSpan samples)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        for (int done = 0; done < samples.Length; done += PieceSamples)
        {
            IqSpan piece = samples.Slice(done, Math.Min(PieceSamples, samples.Length - done));
            Span<float> pairs = _pairs.First(2 * piece.Length);
            Pairs.Join(piece.I, piece.Q, pairs);

            // Conversion puts zero at 128, but a radio's bytes centre on 127.5, and so they are read.
            if (_writer.StoredFormat.Encoding == SampleEncoding.U8)
                VectorMath.Scale(pairs, 1, offset: -0.5f / 128);
            _writer.Append(MemoryMarshal.AsBytes(pairs));
        }
    }

    /// <summary>Finishes the files.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        _writer.Dispose();
    }
}
