using Sdr.Dsp;
using Sdr.Dsp.Channels;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Pipeline;

/// <summary>
/// One station with its tuner and its sinks. A band that lacks the station gives silence of the same length, and any break
/// restarts the tuner, so that nothing learnt on one frequency is reported for another.
/// </summary>
internal sealed class Channel(Tuning tuning, int audioRateHz, int audioChannels)
{
    private Tuner? _tuner;
    private Tuning? _applied;
    private double _centerHz;
    private double _owedFrames;
    private double _inputSeconds;
    private double _skippedSeconds;

    public static TunerStatus NoSignal => new() { LevelDbfs = -150 };

    /// <summary>A change takes effect with the next block.</summary>
    public Tuning Tuning { get; set; } = tuning;

    /// <summary>The frequency to name it by, where it is tuned to a measured carrier beside that.</summary>
    public double? NominalHz { get; init; }

    public string? Name { get; init; }

    public int AudioRateHz => audioRateHz;

    /// <summary>The channel does not own them, since several channels may share one.</summary>
    public List<ISink> Sinks { get; } = [];

    /// <summary>The output for the last block.</summary>
    public AudioBlock Audio { get; } = new() { Channels = audioChannels };

    /// <summary>Whether <see cref="Audio"/> is known to be all zeros, so that nobody need look at it.</summary>
    public bool IsIdle { get; private set; }

    /// <summary>All the frames before <see cref="Audio"/>.</summary>
    public long AudioPosition { get; private set; }

    public TunerStatus Status => _tuner?.Status ?? NoSignal;

    public bool UsesChannelizer => _tuner?.UsesChannelizer ?? false;

    /// <summary>Whether some block has lacked the station.</summary>
    public bool HasBeenOutOfSpan { get; private set; }

    /// <summary>How far into the source a frame of <see cref="Audio"/> is.</summary>
    public double SecondsAt(int frame) => (double)(AudioPosition + frame) / audioRateHz + _skippedSeconds;

    /// <summary>Fills <see cref="Audio"/> and leaves the samples as they are, so channels may do this side by side.</summary>
    /// <param name="block">The samples.</param>
    /// <param name="channelizer">If there is one, it has just had the block. A tuner that is running keeps its own way.</param>
    public void Demodulate(IqBlock block, Channelizer? channelizer = null)
    {
        if (!block.IsContinuous || _applied is null)
            _skippedSeconds = block.StartSeconds - _inputSeconds;
        if (!Tuning.LiesIn(block.Band))
        {
            (HasBeenOutOfSpan, _applied) = (true, Tuning);
            Flush(block.Seconds);
            return;
        }
        BeginBlock(block.Seconds);
        Tuner tuner = TunerFor(block, channelizer);
        Audio.Length = tuner.MaxOutput(block.Samples.Length);
        Audio.Length = tuner.Process(block.Samples, Audio.Samples);
        IsIdle = tuner.OpenRanges.IsEmpty;
    }

    /// <summary>Fills <see cref="Audio"/> with what is still inside the filters, faded out, and then with silence.</summary>
    public void Flush(double silentSeconds = 0)
    {
        BeginBlock(silentSeconds);
        if (_tuner is not null)
        {
            Audio.Length = _tuner.MaxOutput(0);
            Audio.Length = _tuner.Flush(Audio.Samples);
            _tuner = null;
        }
        int tail = Audio.Length, frames = (int)(_owedFrames += silentSeconds * audioRateHz);
        _owedFrames -= frames;
        Audio.Length += frames * audioChannels;
        Audio.Samples[tail..].Clear();
        IsIdle = tail == 0;
    }

    /// <summary>Writes <see cref="Audio"/> to the sinks.</summary>
    public void Deliver()
    {
        foreach (ISink sink in Sinks)
            sink.Write(Audio);
    }

    private void BeginBlock(double seconds)
    {
        _inputSeconds += seconds;
        AudioPosition += Audio.Frames;
        (Audio.Length, Audio.FrequencyHz) = (0, NominalHz ?? Tuning.FrequencyHz);
        Audio.RdsGroups.Clear();
    }

    private Tuner TunerFor(IqBlock block, Channelizer? channelizer)
    {
        Band band = block.Band;
        if (_tuner is null)
        {
            TunerSettings settings = Tuning.SettingsFor(band);
            _tuner = channelizer is null
                ? new(band.SampleRateHz, settings, audioRateHz, audioChannels)
                : new(channelizer, settings, audioRateHz, audioChannels, channelizer.Position - block.Samples.Length);
            _tuner.RdsGroupReceived += (group, station) => Audio.RdsGroups.Add((group, station));
        }
        else
        {
            if (!ReferenceEquals(Tuning, _applied) || band.CenterHz != _centerHz)
                _tuner.Apply(Tuning.SettingsFor(band));
            if (!block.IsContinuous || band.CenterHz != _centerHz)
                _tuner.Restart();
        }
        (_applied, _centerHz) = (Tuning, band.CenterHz);
        return _tuner;
    }
}
