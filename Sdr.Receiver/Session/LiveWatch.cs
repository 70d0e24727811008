using System.Runtime.InteropServices;
using Sdr.Hardware.Audio;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Session;

/// <summary>
/// A session's <see cref="Watch"/>, with what a listener does to it: hold, skip, lock out and replay.
/// One thread calls <see cref="Process"/> and <see cref="Flush"/>; the rest is safe on any.
/// </summary>
internal sealed class LiveWatch : ISink
{
    private readonly Watch _watch;
    private readonly TuningState _tuning;
    private readonly CallPlayer _player;
    private readonly IReadOnlyList<ISink> _heardSinks;
    private readonly RecentCalls _recent = new(ISpeaker.RateHz);
    private readonly ILookup<double, WatchedChannel> _byFrequency;
    private readonly List<WatchEntry> _nowActive = [];
    private volatile WatchEntry[] _active = [];
    private volatile WatchedChannel _current;
    private bool _isHeld;

    /// <param name="reader">The source.</param>
    /// <param name="tuning">It follows the channel that is playing.</param>
    /// <param name="player">The way to the speaker.</param>
    /// <param name="heardSinks">They get the open channel that comes first, except during a hold.</param>
    /// <param name="options">Has the plan.</param>
    public LiveWatch(
        SourceReader reader, TuningState tuning, CallPlayer player, IReadOnlyList<ISink> heardSinks, ReceiverOptions options)
    {
        (_tuning, _player, _heardSinks) = (tuning, player, heardSinks);
        ISink[] callSinks = options.KeepsRecentCalls ? [_recent, .. options.CallSinks] : [.. options.CallSinks];
        _watch = new(options.Watch!, reader, ISpeaker.RateHz, callSinks, output: this);
        _byFrequency = _watch.Channels.ToLookup(channel => channel.Entry.Tuning.FrequencyHz);
        _current = _watch.Channels[0];
    }

    /// <summary>The channel that is playing, or played last.</summary>
    public Channel Current => _current.Channel;

    public WatchStatus StatusAt(double tunedHz)
    {
        WatchedChannel? tuned = _current.Entry.Tuning.FrequencyHz == tunedHz ? _current : _byFrequency[tunedHz].FirstOrDefault();
        return new(
            _watch.Channels.Count, _tuning.IsHeld, tuned?.Entry, tuned?.IsLockedOut == true, _active, _recent.All,
            _player.Replaying);
    }

    /// <returns>Null, or why the command was refused.</returns>
    public string? Obey(ReceiverCommand command)
    {
        switch (command)
        {
            case ReceiverCommand.Hold hold:
                _tuning.IsHeld = hold.IsOn;
                break;
            case ReceiverCommand.SkipCall when _player.Replaying is not null:
                _player.Replay(null);
                break;
            case ReceiverCommand.SkipCall:
                foreach (WatchedChannel channel in _byFrequency[_tuning.State.Tuning.FrequencyHz])
                    channel.Skip();
                _tuning.IsHeld = false;
                break;
            case ReceiverCommand.LockOut lockOut when _byFrequency.Contains(lockOut.FrequencyHz):
                foreach (WatchedChannel channel in _byFrequency[lockOut.FrequencyHz])
                    channel.IsLockedOut = lockOut.IsOn;
                _tuning.IsHeld = false;
                break;
            case ReceiverCommand.Replay replay when _recent.All.FirstOrDefault(one => one.Call.Id == replay.CallId) is { } call:
                _player.Replay(call);
                break;
            default:
                return command is ReceiverCommand.Replay ? "That call is no longer kept." : "This frequency is not in the list.";
        }
        return null;
    }

    public void Process(IqBlock block, bool isHeld)
    {
        _isHeld = isHeld;
        _watch.Process(block);
        NoteActivity();
        if (isHeld)
            return;
        _current = _watch.Playing ?? _current;
        _tuning.FollowWatch(_current.Entry.Tuning, _watch.NextCenterHz());
    }

    /// <inheritdoc cref="Watch.Flush"/>
    public void Flush()
    {
        _watch.Flush();
        NoteActivity();
    }

    public void Write(AudioBlock block)
    {
        for (int k = 0; k < _heardSinks.Count && !_isHeld; k++)
            _heardSinks[k].Write(block);
    }

    public void Dispose()
    {
    }

    private void NoteActivity()
    {
        _nowActive.Clear();
        for (int k = 0; k < _watch.InSpan.Count; k++)
        {
            if (_watch.InSpan[k].IsActive)
                _nowActive.Add(_watch.InSpan[k].Entry);
        }
        if (!CollectionsMarshal.AsSpan(_nowActive).SequenceEqual(_active))
            _active = [.. _nowActive];
    }
}
