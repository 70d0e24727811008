using Sdr.Dsp;
using Sdr.Dsp.Rds;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Pipeline;

/// <summary>
/// Keeps a tuner on a station while the samples move and break. A band that lacks the station gives silence of the same length,
/// and any break restarts the tuner, so that nothing learnt on one frequency is said of another.
/// </summary>
internal sealed class Reception(int audioRateHz, int channels, Action<RdsGroup, RdsStation?>? onRdsGroup)
{
    private readonly FloatBuffer _audio = new();
    private Tuner? _tuner;
    private Tuning? _tuning;
    private double _centerHz;
    private double _owedFrames;

    public static TunerStatus NoSignal => new() { LevelDbfs = -150 };

    public TunerStatus Status => _tuner?.Status ?? NoSignal;

    /// <summary>Interleaved audio, valid until the next call.</summary>
    public ReadOnlySpan<float> Process(IqSpan samples, Band band, Tuning tuning, bool isContinuous)
    {
        if (!tuning.LiesIn(band))
            return Silence(samples.Length / band.SampleRateHz);
        if (_tuner is null)
        {
            _tuner = new Tuner(band.SampleRateHz, tuning.SettingsFor(band), audioRateHz, channels);
            _tuner.RdsGroupReceived += onRdsGroup;
        }
        else
        {
            if (!ReferenceEquals(tuning, _tuning) || band.CenterHz != _centerHz)
                _tuner.Apply(tuning.SettingsFor(band));
            if (!isContinuous || band.CenterHz != _centerHz)
                _tuner.Restart();
        }
        (_tuning, _centerHz) = (tuning, band.CenterHz);

        Span<float> audio = _audio.First(_tuner.MaxOutput(samples.Length));
        return audio[.._tuner.Process(samples, audio)];
    }

    /// <summary>The audio that is still inside the filters, faded out. The next samples start afresh.</summary>
    public ReadOnlySpan<float> Flush()
    {
        if (_tuner is not { } tuner)
            return [];
        _tuner = null;
        Span<float> audio = _audio.First(tuner.MaxOutput(0));
        return audio[..tuner.Flush(audio)];
    }

    public Span<float> Silence(double seconds)
    {
        int tail = Flush().Length;
        _owedFrames += seconds * audioRateHz;
        Span<float> audio = _audio.First(tail + (int)_owedFrames * channels);
        _owedFrames -= (int)_owedFrames;
        audio[tail..].Clear();
        return audio;
    }
}
