using Sdr.Dsp;

namespace Sdr.Receiver.Sources;

/// <summary>Corrected samples from one unbroken run, with their place in frequency and in time.</summary>
/// <param name="samples">They are valid only until their producer's next call.</param>
/// <param name="band">Where they lie.</param>
/// <param name="isContinuous">Whether they follow straight on from the last block.</param>
/// <param name="startSeconds">How far into the source the first one is, gaps included.</param>
internal readonly ref struct IqBlock(IqSpan samples, Band band, bool isContinuous, double startSeconds)
{
    public IqSpan Samples { get; init; } = samples;

    public Band Band { get; } = band;

    public bool IsContinuous { get; init; } = isContinuous;

    public double StartSeconds { get; } = startSeconds;

    public double Seconds => Samples.Length / Band.SampleRateHz;
}

/// <summary>A reusable copy of an <see cref="IqBlock"/>, for a queue or another thread.</summary>
internal sealed class StoredIqBlock
{
    private (int Length, Band Band, bool IsContinuous, double StartSeconds) _held;

    /// <summary>Samples that were made here need no copying.</summary>
    public IqBuffer Buffer { get; } = new();

    public IqBlock Block => new(Buffer.First(_held.Length), _held.Band, _held.IsContinuous, _held.StartSeconds);

    public void Set(IqBlock block)
    {
        _held = (block.Samples.Length, block.Band, block.IsContinuous, block.StartSeconds);
        block.Samples.CopyTo(Buffer.First(block.Samples.Length));
    }
}
