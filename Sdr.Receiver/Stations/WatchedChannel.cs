using Sdr.Dsp;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Stations;

/// <summary>A channel of a <see cref="Watch"/>: it cuts its audio into calls, and offers it to the watch's one output.</summary>
internal sealed class WatchedChannel : ISink
{
    /// <summary>
    /// With the squelch's tail, this is about 70 ms of signal. Anything shorter is a click, often that of a neighbour's key,
    /// and would cut into the neighbour's first word.
    /// </summary>
    public const double LeastCallSeconds = 0.2;

    /// <summary>A channel that has been shut for this long is not held open by the DC spike.</summary>
    private const double SpikeProofSeconds = 0.5;

    private readonly int _rank;
    private readonly AudioSelector? _selector;
    private readonly CallSplitter _calls;
    private long _origin;
    private long _joinPosition;
    private bool _isLeaving;
    private bool _mayBeSpike;
    private volatile bool _isLockedOut;
    private volatile bool _isSkipped;

    public WatchedChannel(
        int rank, WatchEntry entry, int audioRateHz, SourceReader reader, ISink[] callSinks, AudioSelector? selector)
    {
        (_rank, Entry, _selector) = (rank, entry, selector);
        Channel = new(entry.Tuning, audioRateHz, entry.Tuning.AudioChannels) { Name = entry.Name, Sinks = { this } };
        _calls = new(Channel, reader, [.. callSinks, new SelectorInput(this)]) { LeastSeconds = LeastCallSeconds };
    }

    public WatchEntry Entry { get; }

    public Channel Channel { get; }

    /// <summary>Whether it is neither heard nor recorded. It may be set on any thread.</summary>
    public bool IsLockedOut { get => _isLockedOut; set => _isLockedOut = value; }

    /// <summary>Whether a call is going on, heard or not.</summary>
    public bool IsActive => _calls.IsOpen;

    public bool HasCalls => _calls.HasCalls;

    /// <summary>Whether it is a reason for a radio to stay. The squelch knows of a call before the audio shows it.</summary>
    public bool IsBusy => !_isLockedOut && !_isSkipped
        && (IsActive || Channel.Status is { IsSquelched: false, SnrDb: not null });

    /// <summary>How far its audio has come in the selector's stream.</summary>
    public long EndPosition => _origin + Channel.AudioPosition + Channel.Audio.Frames;

    /// <summary>Its next audio goes at this place in the selector's stream.</summary>
    public void JoinAt(long position, Band band)
    {
        (_origin, _joinPosition, _isLeaving) = (_origin + position - EndPosition, position, false);
        _mayBeSpike = Entry.HearsSpikeAt(band.CenterHz);
    }

    /// <summary>The radio is about to move away, so a call that begins now would be a useless fragment.</summary>
    public void Leave() => _isLeaving = true;

    /// <summary>The present call is not heard any more, though it is still recorded. It may be called on any thread.</summary>
    public void Skip() => _isSkipped = true;

    public void Write(AudioBlock block)
    {
        if (_isLockedOut || (_isLeaving && !IsActive))
            _calls.EndCall();
        else
            _calls.Write(block);
        if (_isSkipped && !IsActive)
            _isSkipped = false;
        if (_mayBeSpike && !IsActive && EndPosition - _joinPosition > SpikeProofSeconds * Channel.AudioRateHz)
            _mayBeSpike = false;
    }

    public void Dispose() => _calls.EndCall();

    private sealed class SelectorInput(WatchedChannel owner) : ISink
    {
        public void Write(AudioBlock block)
        {
            // The DC spike's call never ends, so it must not keep later channels from being heard.
            int rank = owner._rank + (owner._mayBeSpike ? WatchList.MostChannels : 0);
            if (!owner._isSkipped && block.Length > 0)
                owner._selector?.Offer(rank, owner._origin + owner._calls.PiecePosition, block);
        }

        public void Dispose()
        {
        }
    }
}
