using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;

namespace Sdr.Receiver.Stations;

/// <summary>
/// A channel of a <see cref="Watch"/>, for as long as it is in the span. It cuts its audio into calls, and offers them to the
/// watch's one output.
/// </summary>
internal sealed class WatchedChannel : ISink
{
    /// <summary>The DC spike's call never ends, so it is put this far down the list, behind every other.</summary>
    public const int SpikePenalty = 1 << 20;

    /// <summary>A channel that has been shut for this long is not held open by the DC spike.</summary>
    private const double SpikeProofSeconds = 0.5;

    private readonly AudioSelector? _selector;
    private readonly CallSplitter _calls;
    private bool _isSkipped;

    /// <param name="entry">What it is.</param>
    /// <param name="channel">Its tuner, which has not yet run.</param>
    /// <param name="callSinks">They get its calls.</param>
    /// <param name="selector">Makes the one output, if that is wanted.</param>
    public WatchedChannel(WatchEntry entry, Channel channel, ISink[] callSinks, AudioSelector? selector)
    {
        Entry = entry;
        Channel = channel;
        _selector = selector;
        _calls = new(channel, [.. callSinks, new SelectorInput(this)]) { LeastSeconds = CallSplitter.LeastCallSeconds };
        channel.Sinks.Add(this);
    }

    public WatchEntry Entry { get; }

    public Channel Channel { get; }

    /// <summary>Its place in the list.</summary>
    public required int Rank { get; init; }

    /// <summary>Where its audio begins in the selector's stream.</summary>
    public required long Origin { get; init; }

    public required bool MayBeSpike { get; set; }

    /// <summary>Whether it is neither heard nor recorded.</summary>
    public bool IsLockedOut { get; set; }

    /// <summary>Whether the radio is about to move away, so that a call which began now would be a useless fragment.</summary>
    public bool IsLeaving { get; set; }

    /// <summary>Whether a call is going on, heard or not.</summary>
    public bool IsActive => _calls.IsOpen;

    public bool HasCalls => _calls.HasCalls;

    /// <summary>Whether it is a reason for a radio to stay. The squelch knows of a call before the audio shows it.</summary>
    public bool IsBusy => !IsLockedOut && !_isSkipped && (IsActive || Channel.Status is { IsSquelched: false, SnrDb: not null });

    /// <summary>How far its audio has come in the selector's stream.</summary>
    public long EndPosition => Origin + Channel.AudioPosition + Channel.Audio.Frames;

    /// <summary>The present call is not heard any more, though it is still recorded.</summary>
    public void Skip() => _isSkipped = true;

    public void Write(AudioBlock block)
    {
        if (IsLockedOut || (IsLeaving && !IsActive))
            _calls.EndCall();
        else
            _calls.Write(block);
        if (_isSkipped && !IsActive)
            _isSkipped = false;
        if (MayBeSpike && !IsActive && EndPosition - Origin > SpikeProofSeconds * Channel.AudioRateHz)
            MayBeSpike = false;
    }

    public void Dispose() => _calls.EndCall();

    private sealed class SelectorInput(WatchedChannel owner) : ISink
    {
        public void Write(AudioBlock block)
        {
            int rank = owner.Rank + (owner.MayBeSpike ? SpikePenalty : 0);
            if (!owner._isSkipped && block.Length > 0)
                owner._selector?.Offer(rank, owner.Origin + owner._calls.PiecePosition, block);
        }

        public void Dispose()
        {
        }
    }
}
