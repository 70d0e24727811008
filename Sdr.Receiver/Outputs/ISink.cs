namespace Sdr.Receiver.Outputs;

/// <summary>Where a channel's output goes: a speaker, a file, a pipe, a log. Disposing finishes it.</summary>
internal interface ISink : IDisposable
{
    /// <summary>The block is valid only during the call, and must be left as it is.</summary>
    void Write(AudioBlock block);

    /// <summary>Whether a block is worth queueing for it. This may be asked on another thread.</summary>
    bool Wants(AudioBlock block) => true;

    /// <summary>Removes what was written instead of finishing it.</summary>
    void Discard()
    {
    }
}
