using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Audio;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>
/// A session's receive path: decode and correct → observers → channel bank → sinks.
/// One thread calls <see cref="Play"/>; the rest is safe on any.
/// </summary>
internal sealed class ReceivePath : IDisposable
{
    private readonly Lock _gate = new();
    private readonly TuningState _tuning;
    private readonly InputStage _input;
    private readonly ChannelBank _bank = new();
    private readonly Channel _tuned;
    private volatile ObserverFeed[] _observers = [];
    private (TunerStatus Status, double FrequencyHz) _signal = (Channel.NoSignal, double.NaN);
    private double _centerHz = double.NaN;

    public ReceivePath(ISampleSource source, ISpeaker speaker, TuningState tuning, Recorders recorders, ReceiverOptions options)
    {
        (_tuning, _input, Speaker) = (tuning, new(source, options.Input), new(speaker));
        _tuned = new(options.Tuning, ISpeaker.RateHz, audioChannels: 2);
        _tuned.Sinks.AddRange([recorders, .. options.Sinks, Speaker]);
        _bank.Add(_tuned);
    }

    public SpeakerSink Speaker { get; }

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

    public void Add(ObserverFeed observer)
    {
        lock (_gate)
            _observers = [.. _observers.Where(other => !other.IsDisposed), observer];
    }

    public void Play(BlockSlice slice)
    {
        if (slice.IsEnd)
            _bank.Flush();
        if (slice.SilentSeconds > 0)
            Speaker.PlaySilence(slice.SilentSeconds);
        if (slice.Samples.IsEmpty)
            return;

        (_tuned.Tuning, Band band) = _tuning.Follow(slice.CenterHz, slice.TuningThen, slice.Station);
        bool isContinuous = !slice.IsJump && slice.LostSamples == 0 && band.CenterHz == _centerHz;
        _centerHz = band.CenterHz;

        var block = new IqBlock(_input.Process(slice.Samples, band), band, isContinuous, slice.StartSeconds);
        foreach (ObserverFeed observer in _observers)
            observer.Offer(block);
        _bank.Process(block);
        if (!_tuned.Tuning.LiesIn(band))
            return;
        TunerStatus status = _tuned.Status;
        lock (_gate)
            _signal = (status, _tuned.Tuning.FrequencyHz);
    }

    public void Dispose()
    {
        foreach (ObserverFeed observer in _observers)
            observer.Dispose();
    }
}
