using Sdr.Dsp;
using Sdr.Dsp.Correction;
using Sdr.Hardware.Radios;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Stations;

/// <summary>
/// Hears every channel of a list that lies in the span, cuts them into calls, and plays the open one that comes first.
/// A radio that cannot hold the whole list goes round its parts. One thread at a time may use it.
/// </summary>
internal sealed class Watch
{
    /// <summary>How long a quiet part is heard: enough for a squelch to open, or to recognise a CTCSS tone.</summary>
    private const double DwellSeconds = 0.5, ToneDwellSeconds = 1.2;

    /// <summary>Long enough for the other side of a conversation to answer.</summary>
    private const double HangSeconds = 2;

    /// <summary>A carrier that never ends must not keep the radio from the other parts.</summary>
    private const double LongestStaySeconds = 30;

    /// <summary>After this, a radio is taken to have refused a centre.</summary>
    private const double LongestRetuneSeconds = 3;

    /// <summary>A longer gap in the samples ends every call.</summary>
    private const double LongestGapSeconds = 0.5;

    private readonly WatchPlan _plan;
    private readonly IRadio? _radio;
    private readonly AudioSelector? _selector;
    private readonly ISink? _output;
    private readonly int _audioRateHz;
    private readonly double _dwellSeconds;
    private ChannelBank _bank = new();
    private List<WatchedChannel> _inSpan = [];
    private MeanRemover? _spikeRemover;
    private double _centerHz = double.NaN;
    private double _nextSeconds;
    private double _inputFrames;
    private long _delayFrames;
    private int _turn;
    private double _stayedSeconds, _leaveAfterSeconds;
    private bool _isLeaving;
    private bool _isWritingOutput;

    /// <param name="plan">What to watch.</param>
    /// <param name="reader">The source, which dates the calls.</param>
    /// <param name="audioRateHz">The rate of all audio.</param>
    /// <param name="callSinks">They get every call of every channel.</param>
    /// <param name="output">It gets the one stream, if that is wanted.</param>
    public Watch(WatchPlan plan, SourceReader reader, int audioRateHz, ISink[] callSinks, ISink? output)
    {
        (_plan, _radio, _audioRateHz, _output) = (plan, reader.Source as IRadio, audioRateHz, output);
        _selector = output is null ? null : new(audioRateHz, AudioChannelsOf(plan));
        _dwellSeconds = plan.Entries.Any(entry => entry.Tuning.Settings.CtcssHz is not null) ? ToneDwellSeconds : DwellSeconds;
        Channels =
            [.. plan.Entries.Select((entry, rank) => new WatchedChannel(rank, entry, audioRateHz, reader, callSinks, _selector))];
    }

    /// <summary>In the list's order.</summary>
    public IReadOnlyList<WatchedChannel> Channels { get; }

    /// <summary>Those that are being heard now.</summary>
    public IReadOnlyList<WatchedChannel> InSpan => _inSpan;

    /// <summary>The channel that the output is playing, if any is.</summary>
    public WatchedChannel? Playing => _selector?.Playing is { } rank ? Channels[rank % WatchList.MostChannels] : null;

    public bool HasSinkFailed => _bank.HasSinkFailed || _isWritingOutput;

    /// <summary>The frames that all the samples so far are worth. The margin absorbs the rounding of the sum.</summary>
    private long InputPosition => (long)(_inputFrames + 1e-3);

    /// <summary>The output is stereo if any channel is.</summary>
    public static int AudioChannelsOf(WatchPlan plan) => plan.Entries.Max(entry => entry.Tuning.AudioChannels);

    public void Process(IqBlock block)
    {
        if (block.Band.CenterHz != _centerHz || Math.Abs(block.StartSeconds - _nextSeconds) > LongestGapSeconds)
        {
            EndCalls();
            Enter(block.Band);
            block = block with { IsContinuous = false };
        }
        _nextSeconds = block.StartSeconds + block.Seconds;
        _stayedSeconds += block.Seconds;
        if (_inSpan.Count > 0)
            _bank.Process(_spikeRemover is null ? block : block with { Samples = _spikeRemover.Process(block.Samples) });
        _inputFrames += block.Seconds * _audioRateHz;
        WriteOutput(SettledPosition());
    }

    /// <summary>The centre that a radio should move to now; null if it should stay. Call it after each block.</summary>
    public double? NextCenterHz()
    {
        if (_plan.CentersHz.Count == 0 || (_plan.CentersHz is [var onlyHz] && onlyHz == _centerHz))
            return null;
        bool isAtTurn = _centerHz == _plan.CentersHz[_turn];
        if (isAtTurn && !_isLeaving && IsBusy())
            _leaveAfterSeconds = Math.Min(_stayedSeconds + HangSeconds, LongestStaySeconds);
        if (_stayedSeconds < _leaveAfterSeconds)
            return null;

        // A radio that the listener had tuned elsewhere goes back to where it was.
        if (isAtTurn || _isLeaving)
            _turn = (_turn + 1) % _plan.CentersHz.Count;

        // Where every other centre has been refused, the turn comes round to this one.
        if (_plan.CentersHz[_turn] == _centerHz)
        {
            EndCalls();
            return _plan.CentersHz[_turn];
        }
        _inSpan.ForEach(channel => channel.Leave());
        (_isLeaving, _leaveAfterSeconds) = (true, _stayedSeconds + LongestRetuneSeconds);
        return _plan.CentersHz[_turn];
    }

    /// <summary>The samples have ended, or will jump: delivers the rest of the audio, and ends every call.</summary>
    public void Flush()
    {
        EndCalls();
        WriteOutput(InputPosition);
    }

    private void EndCalls()
    {
        if (double.IsNaN(_centerHz))
            return;
        _bank.Flush();
        _inSpan.ForEach(channel => channel.Dispose());
        (_bank, _inSpan, _centerHz) = (new(), [], double.NaN);
    }

    /// <summary>Reading every squelch is left until the radio is about to move.</summary>
    private bool IsBusy()
    {
        bool isDue = _stayedSeconds >= _leaveAfterSeconds;
        foreach (WatchedChannel channel in _inSpan)
        {
            if ((isDue || channel.IsActive) && channel.IsBusy)
                return true;
        }
        return false;
    }

    private void Enter(Band band)
    {
        _inSpan = [.. Channels.Where(channel => Holds(band, channel.Entry))];
        foreach (WatchedChannel channel in _inSpan)
        {
            channel.JoinAt(InputPosition, band);
            _bank.Add(channel.Channel);
        }
        // On the centre itself, the spike cannot be told from a carrier.
        bool removesSpike = _inSpan.Exists(channel => channel.Entry.HearsSpikeAt(band.CenterHz))
            && !_inSpan.Exists(channel => channel.Entry.LiesOn(band.CenterHz));
        _spikeRemover = removesSpike ? new(band.SampleRateHz) : null;
        (_centerHz, _stayedSeconds, _leaveAfterSeconds, _isLeaving) = (band.CenterHz, 0, _dwellSeconds, false);
    }

    /// <summary>
    /// Where a radio takes turns, a channel at the edge of its filter or on its DC spike is left to another turn.
    /// </summary>
    private bool Holds(Band band, WatchEntry entry)
    {
        Tuning tuning = entry.Tuning;
        double offsetHz = Math.Abs(tuning.FrequencyHz - band.CenterHz);
        return tuning.LiesIn(band) && (_plan.CentersHz.Count < 2
            || (!entry.LiesOn(band.CenterHz) && offsetHz + tuning.HalfWidthHz <= Placement.UsableHz(_radio!) + 1)
            || Placement.CenterHz(_radio!, [tuning]) == band.CenterHz);
    }

    /// <summary>
    /// How far the output can go. It trails the samples by the most that any channel ever has, so that a speaker gets an even
    /// flow through every turn. A call's start is offered only once it has lasted long enough to count.
    /// </summary>
    private long SettledPosition()
    {
        long undecided = (long)((WatchedChannel.LeastCallSeconds + CallSplitter.ShutSeconds) * _audioRateHz) + 1;
        foreach (WatchedChannel channel in _inSpan)
            _delayFrames = Math.Max(_delayFrames, InputPosition - channel.EndPosition + undecided);
        return InputPosition - _delayFrames;
    }

    private void WriteOutput(long endPosition)
    {
        if (_selector is null || endPosition <= _selector.Position)
            return;
        _selector.Take(endPosition);
        _selector.Audio.RdsGroups.Clear();
        if (Playing?.Channel.Audio is { } playing)
        {
            _selector.Audio.FrequencyHz = playing.FrequencyHz;
            _selector.Audio.RdsGroups.AddRange(playing.RdsGroups);
        }
        _isWritingOutput = true;
        _output!.Write(_selector.Audio);
        _isWritingOutput = false;
    }
}
