using Sdr.Dsp;
using Sdr.Dsp.Rds;
using Sdr.Hardware;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Pipeline;

/// <summary>Demodulates one station into its files, on the caller's thread. Disposing finishes them.</summary>
internal sealed class StationOutput : IDisposable
{
    private readonly IAudioOutput _output;
    private readonly Reception _reception;
    private readonly bool _followsRetunes;
    private Tuning _tuning;
    private HeardStation? _recordedStation;
    private double? _centerHz;
    private double _lostSeconds;
    private bool _hasAudio;
    private bool _hasWarned;

    /// <param name="tuning">The station.</param>
    /// <param name="request">Its audio.</param>
    /// <param name="onRdsGroup">Gets its RDS, if the settings ask for that.</param>
    /// <param name="followsRetunes">Whether it goes along when a recording retunes, rather than keep its frequency.</param>
    public StationOutput(
        Tuning tuning, AudioRequest request, Action<RdsGroup, RdsStation?>? onRdsGroup = null, bool followsRetunes = false)
    {
        (_tuning, _followsRetunes) = (tuning, followsRetunes);
        int channels = tuning.AudioChannels;
        _reception = new Reception(request.RateHz, channels, onRdsGroup);
        _output = request.Split ? new SplitAudioOutput(request, channels, tuning.FrequencyHz)
            : new AudioOutput(request, channels);
    }

    public bool IsWanted => _output.IsWanted;

    /// <summary>Whether it was a write that failed, as on a full disk. The files are valid even then.</summary>
    public bool HasOutputFailed { get; private set; }

    /// <param name="samples">They are left as they are.</param>
    /// <param name="band">Where they lie.</param>
    /// <param name="lostSeconds">All the time that has been missing from the source so far.</param>
    public void Process(IqSpan samples, Band band, double lostSeconds = 0)
    {
        if (band.CenterHz != _centerHz)
            Enter(band);
        (_output as SplitAudioOutput)?.LostSeconds = lostSeconds;
        Write(_reception.Process(samples, band, _tuning, isContinuous: lostSeconds == _lostSeconds));
        _lostSeconds = lostSeconds;
    }

    /// <summary>Says which station a recording names for the next samples, or at first for its own start.</summary>
    public void Follow(HeardStation? recordedStation)
    {
        if (_followsRetunes && _tuning.Following(_recordedStation, recordedStation) is { } followed)
            (_tuning, _centerHz) = (followed, null);
        _recordedStation = recordedStation ?? _recordedStation;
    }

    /// <summary>Stands in for the time before a station was found.</summary>
    public void WriteSilence(double seconds)
    {
        for (; seconds > 0; seconds--)
            Write(_reception.Silence(Math.Min(seconds, 1)));
    }

    /// <summary>Writes the audio that is still inside the filters.</summary>
    public void Finish()
    {
        Write(_reception.Flush());
        if (!_hasAudio)
            throw new SdrException("The samples are too few to give any audio. Check --rate.");
        if (_output is SplitAudioOutput { FileCount: 0 })
            Messages.Warning($"The squelch never opened on {Quantity.FormatHertz(_tuning.FrequencyHz)}, so there are no files.");
    }

    public void Discard() => _output.Discard();

    public void Dispose() => _output.Dispose();

    private void Write(ReadOnlySpan<float> audio)
    {
        _hasAudio |= !audio.IsEmpty;
        HasOutputFailed = true;
        _output.Write(audio);
        HasOutputFailed = false;
    }

    private void Enter(Band band)
    {
        if (_followsRetunes && _centerHz is { } previousHz)
            _tuning = _tuning.MovedTo(Placement.FollowHz(_tuning, previousHz, band, isNamed: false), null);
        _centerHz = band.CenterHz;
        if (_tuning.LiesIn(band) || _hasWarned)
            return;
        _hasWarned = true;
        Messages.Warning(
            $"Part of the recording was tuned away from {Quantity.FormatHertz(_tuning.FrequencyHz)}, and gives silence.");
    }
}
