using Sdr.Dsp;
using Sdr.Hardware.Audio;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>
/// A session's receive path: decode and correct → channel bank → sinks, and then the observers.
/// One thread calls <see cref="Play"/>; the rest is safe on any.
/// </summary>
internal sealed class ReceivePath : IDisposable
{
    private readonly Lock _gate = new();
    private readonly TuningState _tuning;
    private readonly InputStage _input;
    private readonly ChannelBank _bank = new();
    private readonly Channel _tuned;
    private readonly CallPlayer _player;
    private (TunerStatus Status, double FrequencyHz) _signal = (Channel.NoSignal, double.NaN);
    private double _centerHz = double.NaN;
    private bool _hearsTuned;

    public ReceivePath(SourceReader reader, ISpeaker speaker, TuningState tuning, Recorders recorders, ReceiverOptions options)
    {
        (_tuning, _input, Speaker) = (tuning, new(reader.Source, options.Input), new(speaker));
        _tuned = new(options.Tuning, ISpeaker.RateHz, audioChannels: 2);
        Observers = new(notice => options.Notices.Add(notice));
        _player = new(Speaker);
        _tuned.Sinks.AddRange([recorders, .. options.Sinks, _player]);
        _bank.Add(_tuned);
        Watch = options.Watch is null ? null : new(reader, tuning, _player, _tuned.Sinks, options);
        _hearsTuned = Watch is null;
    }

    /// <summary>It runs beside the tuned channel, and is heard instead until the listener holds or tunes.</summary>
    public LiveWatch? Watch { get; }

    public SpeakerSink Speaker { get; }

    public ObserverFeed Observers { get; }

    public long InvalidSamples => _input.InvalidSamples;

    /// <summary>What the tuner last measured, and on which frequency.</summary>
    public (TunerStatus Status, double FrequencyHz) Signal
    {
        get
        {
            lock (_gate)
                return _signal;
        }
    }

    public void Play(BlockSlice slice)
    {
        if (slice.IsEnd)
        {
            _bank.Flush();
            Watch?.Flush();
        }
        if (slice.SilentSeconds > 0)
            _player.PlaySilence(slice.SilentSeconds);
        if (slice.Samples.IsEmpty)
            return;

        (_tuned.Tuning, Band band) = _tuning.Follow(slice.CenterHz, slice.TuningThen, slice.Station);
        bool isContinuous = !slice.IsJump && slice.LostSamples == 0 && band.CenterHz == _centerHz;
        _centerHz = band.CenterHz;

        IqSpan samples = _input.Process(slice.Samples, band, Observers.Reserve());
        var block = new IqBlock(samples, band, isContinuous, slice.StartSeconds);
        if (Watch is not null && _tuning.IsHeld != _hearsTuned)
        {
            _bank.Flush();
            Speaker.Break();
            _hearsTuned = !_hearsTuned;
        }
        Watch?.Process(block, isHeld: _hearsTuned);
        if (_hearsTuned)
            _bank.Process(block);
        Observers.Offer(block);

        Channel heard = _hearsTuned ? _tuned : Watch!.Current;
        if (!heard.Tuning.LiesIn(band))
            return;
        TunerStatus status = heard.Status;
        double heardHz = heard.Tuning.FrequencyHz;

        // A filter may be wider than a narrow recording, but nothing is heard from beyond the span.
        Passband passband = status.Passband.Within(band.LowHz - heardHz, band.HighHz - heardHz);
        lock (_gate)
            _signal = (status with { Passband = passband }, heardHz);
    }

    public void Dispose() => Observers.Dispose();
}
