using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Audio;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Session;

/// <summary>
/// The stages between a portion of samples and the speaker: decode and correct, show to observers, demodulate, record, play.
/// One thread calls <see cref="Play"/>; the rest is safe on any.
/// </summary>
internal sealed class SoundPath(ISampleSource source, ISpeaker speaker, TuningState dial, Recorders recorders, ReceiverOptions options)
    : IDisposable
{
    private readonly Lock _gate = new();
    private readonly InputStage _input = new(source, options.Input);
    private readonly Reception _reception = new(ISpeaker.RateHz, channels: 2, options.OnRdsGroup);
    private readonly SpeakerFeed _speaker = new(speaker);
    private volatile ObserverFeed[] _observers = [];
    private (TunerStatus Status, double FrequencyHz) _signal = (Reception.NoSignal, double.NaN);
    private double _centerHz = double.NaN;
    private volatile float _gain = 1;

    public float Gain { get => _gain; set => _gain = value; }

    public long InvalidSamples => _input.InvalidSamples;

    /// <summary>What the tuner last heard, and on which frequency.</summary>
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

    public void Play(BlockSlice portion)
    {
        if (portion.IsEnd)
            Hear(_reception.Flush());
        if (portion.SilentSeconds > 0)
            _speaker.PlaySilence(portion.SilentSeconds);
        if (portion.Samples.IsEmpty)
            return;

        (Tuning tuning, Band band) = dial.Follow(portion.CenterHz, portion.TuningThen, portion.Station);
        bool isContinuous = !portion.IsJump && portion.LostSamples == 0 && band.CenterHz == _centerHz;
        _centerHz = band.CenterHz;

        IqSpan samples = _input.Process(portion.Samples, band);
        foreach (ObserverFeed observer in _observers)
        {
            if (!observer.IsDisposed)
                observer.Offer(samples, band, isContinuous);
        }
        Hear(_reception.Process(samples, band, tuning, isContinuous));
        if (!tuning.LiesIn(band))
            return;
        TunerStatus status = _reception.Status;
        lock (_gate)
            _signal = (status, tuning.FrequencyHz);
    }

    public void Dispose()
    {
        foreach (ObserverFeed observer in _observers)
            observer.Dispose();
    }

    private void Hear(ReadOnlySpan<float> audio)
    {
        recorders.WriteAudio(audio);
        _speaker.Play(audio, _gain);
    }
}
