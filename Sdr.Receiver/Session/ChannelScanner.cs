using Sdr.Dsp;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Settings;

namespace Sdr.Receiver.Session;

internal enum ScannerState { Searching, Listening, Stopped }

/// <summary>
/// Steps the receiver through channels, stays on one while it is busy, and moves on once it has been quiet for a while.
/// It has no thread: its owner calls <see cref="Poll"/> many times a second. Tuning, or changing mode, by other means stops it.
/// </summary>
internal sealed class ChannelScanner
{
    private const int MostChannels = 20_000;
    private const double BusySnrDb = 8;

    /// <summary>The receiver's meters need this long on a channel before they are believed.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(0.15);

    /// <summary>
    /// A signal that the squelch has not let through gets this long, since a CTCSS tone takes time to recognise.
    /// </summary>
    private static readonly TimeSpan SquelchWait = TimeSpan.FromSeconds(0.8);

    /// <summary>Long enough for the other side of a conversation to answer.</summary>
    private static readonly TimeSpan Hang = TimeSpan.FromSeconds(2);

    private readonly IReceiver _receiver;
    private readonly TimeProvider _clock;
    private readonly BookmarkStore? _store;
    private readonly List<Bookmark> _channels;
    private readonly Func<Preset, Preset> _forSearching;
    private readonly bool _hasSetSquelch;
    private readonly bool _hadAmCleanup;
    private Preset? _searched;
    private int _index;
    private long _since;

    private ChannelScanner(
        IReceiver receiver, TimeProvider clock, List<Bookmark> channels, string whenEmpty,
        BookmarkStore? store = null, Func<Preset, Preset>? forSearching = null)
    {
        (_receiver, _clock, _channels, _store) = (receiver, clock, channels, store);
        _forSearching = forSearching ?? (preset => preset);
        ReceiverSnapshot start = receiver.Snapshot;

        // Without a squelch, the search would be a roar of noise.
        _hasSetSquelch = start.Settings.Squelch == SquelchSetting.Off;
        if (_hasSetSquelch)
            receiver.Send(new ReceiverCommand.Adjust(settings => settings with { Squelch = SquelchSetting.Auto }));
        _hadAmCleanup = start.Settings.AmCleanup || Airband.IsAeronautical(start.FrequencyHz);
        receiver.Send(new ReceiverCommand.Adjust(settings => settings with { AmCleanup = false }));
        TuneFrom(Math.Max(0, channels.FindIndex(channel => channel.Preset.FrequencyHz > start.FrequencyHz)), whenEmpty);
    }

    public ScannerState State { get; private set; }

    /// <summary>The channel it is on, or null once stopped. The channels of a range have no names.</summary>
    public Bookmark? Current => State == ScannerState.Stopped ? null : _channels[_index];

    /// <summary>How many channels are left to scan.</summary>
    public int ChannelCount => _channels.Count;

    /// <summary>Why it stopped by itself, or null.</summary>
    public string? Problem { get; private set; }

    /// <summary>Starts on the bookmarks that are not locked out, from the next above the tuned frequency.</summary>
    public static ChannelScanner OverBookmarks(IReceiver receiver, BookmarkStore store, TimeProvider clock) =>
        new(receiver, clock, [.. store.All.Where(bookmark => !bookmark.IsLockedOut)],
            store.All.Count == 0 ? "There are no bookmarks to scan. Add some first." : "Every bookmark is locked out.", store);

    /// <summary>
    /// Starts on the channels between two frequencies, in the receiver's present mode. The step defaults to the band's.
    /// </summary>
    public static ChannelScanner OverRange(
        IReceiver receiver, BandPlan plan, double lowHz, double highHz, double? stepHz, TimeProvider clock)
    {
        (lowHz, highHz) = (Math.Min(lowHz, highHz), Math.Max(lowHz, highHz));
        Preset preset = receiver.Snapshot.ToPreset();
        var channels = new List<Bookmark>();
        double frequencyHz = plan.Snap(lowHz, stepHz);
        if (frequencyHz <= lowHz - 1)
            frequencyHz = plan.Step(lowHz, 1, stepHz);
        for (; frequencyHz < highHz + 1 && channels.Count <= MostChannels; frequencyHz = plan.Step(frequencyHz, 1, stepHz))
            channels.Add(new Bookmark("", preset with { FrequencyHz = frequencyHz }));

        string range = $"{Quantity.FormatHertz(lowHz)} to {Quantity.FormatHertz(highHz)}";
        bool isTooMany = channels.Count > MostChannels;
        string whenEmpty = isTooMany
            ? $"{range} holds more than {MostChannels} channels. Choose a narrower range or a larger step."
            : $"No channel lies from {range}. Choose a wider range or a smaller step.";
        return new(receiver, clock, isTooMany ? [] : channels, whenEmpty, forSearching: Narrowed);

        // An adaptive filter opens wide enough to take in the next channel's station, and the scan would stop beside it.
        Preset Narrowed(Preset channel)
        {
            double widthHz = stepHz ?? plan.StepAt(channel.FrequencyHz);
            double widestHz = channel.BandwidthHz ?? channel.Mode.DefaultBandwidthHz;
            return channel with { BandwidthHz = Math.Max(Math.Min(widthHz, widestHz), channel.Mode.MinBandwidthHz) };
        }
    }

    public void Poll()
    {
        if (Current?.Preset is not { } preset)
            return;
        ReceiverSnapshot now = _receiver.Snapshot;
        if (Math.Abs(now.FrequencyHz - preset.FrequencyHz) >= 1 || now.Settings.Mode != preset.Mode)
        {
            Stop();
            return;
        }
        if (now.SignalFrequencyHz != now.FrequencyHz || now.Timeline.IsPaused)
            _since = _clock.GetTimestamp();

        // A squelch at a fixed level is the user's own idea of activity.
        bool hasSignal = now.Settings.Squelch.LevelDbfs is { } levelDbfs
            ? now.Signal.LevelDbfs >= levelDbfs : now.Signal.SnrDb >= BusySnrDb;
        TimeSpan waited = _clock.GetElapsedTime(_since);
        if (State == ScannerState.Searching && waited < Settling)
            return;
        if (hasSignal && !now.Signal.IsSquelched)
        {
            EndSearch();
            State = ScannerState.Listening;
            _since = _clock.GetTimestamp();
        }
        else if (waited >= Patience())
        {
            Skip();
        }

        TimeSpan Patience() => State switch
        {
            ScannerState.Listening => Hang,
            _ => hasSignal ? SquelchWait : Settling,
        };
    }

    /// <summary>Leaves this channel now.</summary>
    public void Skip()
    {
        if (State != ScannerState.Stopped)
            TuneFrom(_index + 1, whenEmpty: null);
    }

    /// <summary>Leaves this channel out from now on; a bookmark stays locked out in later scans too.</summary>
    /// <returns>Null, or why the bookmark could not be saved.</returns>
    public string? LockOut()
    {
        if (Current is not { } channel)
            return null;
        _channels.RemoveAt(_index);
        TuneFrom(_index, "Every channel is locked out.");
        return _store?.Replace(channel, channel with { IsLockedOut = true });
    }

    /// <summary>Stays on this channel, and puts the squelch back as it was.</summary>
    public void Stop()
    {
        EndSearch();
        if (State != ScannerState.Stopped && _hasSetSquelch)
        {
            _receiver.Send(new ReceiverCommand.Adjust(
                settings => settings.Squelch == SquelchSetting.Auto ? settings with { Squelch = SquelchSetting.Off } : settings));
        }
        if (State != ScannerState.Stopped && _hadAmCleanup)
            _receiver.Send(new ReceiverCommand.Adjust(settings => settings with { AmCleanup = true }));
        State = ScannerState.Stopped;
    }

    /// <summary>Puts the channel's own bandwidth back, unless the user has chosen another since.</summary>
    private void EndSearch()
    {
        if (State != ScannerState.Searching || _searched is not { } own)
            return;
        double? searchWidthHz = _forSearching(own).BandwidthHz;
        _receiver.Send(new ReceiverCommand.Adjust(settings => settings.Mode == own.Mode && settings.BandwidthHz == searchWidthHz
            ? settings with { BandwidthHz = own.BandwidthHz } : settings));
    }

    /// <summary>Tunes to the first channel from here on that the source can reach, and forgets those that it cannot.</summary>
    private void TuneFrom(int index, string? whenEmpty)
    {
        for (_index = index; _channels.Count > 0; _channels.RemoveAt(_index))
        {
            _index %= _channels.Count;
            whenEmpty = _forSearching(_channels[_index].Preset).SendTo(_receiver);
            if (whenEmpty is null)
            {
                State = ScannerState.Searching;
                _since = _clock.GetTimestamp();
                _searched = _channels[_index].Preset;
                return;
            }
        }
        Problem = whenEmpty;
        Stop();
    }
}
