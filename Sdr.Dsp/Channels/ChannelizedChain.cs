using Sdr.Dsp.Mixing;
using Sdr.Dsp.Rds;

namespace Sdr.Dsp.Channels;

/// <summary>
/// A <see cref="Chain"/> that is fed by a <see cref="Channelizer"/>, and sleeps while its squelch is shut and its part of the
/// spectrum is unchanged. Activity is detected in the newest block but an older one is demodulated, so the chain is awake before
/// a call begins. Asleep, it only writes silence. Its stages are built when it first wakes.
/// </summary>
internal sealed class ChannelizedChain : IChain
{
    private const int BlocksPerSurvey = BandActivity.BlocksPerSurvey;

    /// <summary>How long it stays awake after a change, and how long the squelch must have been quiet before it sleeps.</summary>
    private const double JudgingSeconds = 0.15, QuietSeconds = 0.1;

    /// <summary>A signal that opens the squelch of a narrower channel would be lost in a cell's noise.</summary>
    private const double NarrowestSleeperHz = 2000;

    /// <summary>Plain noise this near a fixed threshold may pass it.</summary>
    private const double NearThresholdDb = 8;

    private readonly Channelizer _channelizer;
    private readonly double _audioRateHz, _firstOffsetHz;
    private readonly Action<RdsGroup, RdsStation?> _onRdsGroup;
    private readonly ActivityDetector _detector;
    private readonly long _startSample, _firstSurveyEnd;
    private readonly int _judgingBlocks;
    private readonly IqBuffer _samples = new();
    private (ChannelTap Tap, Chain Chain)? _stages;
    private TunerSettings _settings;
    private long _position, _nextBlock, _nextSurveyEnd, _awakeUntilBlock;
    private long _sleptSamples, _silenceWritten;
    private bool _isAwake = true;

    public ChannelizedChain(
        Channelizer channelizer, long startSample, TunerSettings settings, double audioRateHz,
        Action<RdsGroup, RdsStation?> onRdsGroup)
    {
        (_channelizer, _settings, _audioRateHz, _onRdsGroup) = (channelizer, settings, audioRateHz, onRdsGroup);
        (_startSample, _position, _nextBlock) = (startSample, startSample, startSample / channelizer.Hop);
        _firstOffsetHz = settings.OffsetHz;
        Passband watched = settings.OccupiedBand;
        _detector = new(new(settings.OffsetHz + watched.LowHz, settings.OffsetHz + watched.HighHz), channelizer.BinHz);
        _judgingBlocks = (int)Math.Ceiling(JudgingSeconds * channelizer.SampleRateHz / channelizer.Hop);

        // The first survey that holds nothing from before the start.
        _nextSurveyEnd = _firstSurveyEnd = (_nextBlock / BlocksPerSurvey + 3) * BlocksPerSurvey;
    }

    public TunerStatus Status => _stages?.Chain.Status ?? new()
    {
        LevelDbfs = _detector.PowerDbfs,
        Passband = _settings.NominalPassband,
        IsSquelched = _settings.HasSquelch,
    };

    /// <summary>The samples of the span that were never demodulated.</summary>
    public long SleptSamples => _sleptSamples;

    private bool MaySleep => _settings is { HasSquelch: true, DecodeRds: false } or { HasSquelch: true, Mode.AudioChannels: 1 }
        && _settings.OccupiedBand.WidthHz >= NarrowestSleeperHz;

    public bool TryApply(TunerSettings settings)
    {
        if (!Chain.CanFollow(_settings, settings, _firstOffsetHz) || _stages?.Chain.TryApply(settings) == false)
            return false;
        if (settings.Squelch != _settings.Squelch)
            (_isAwake, _awakeUntilBlock) = (true, _nextSurveyEnd + _judgingBlocks);
        _settings = settings;
        return true;
    }

    public void Process(IqSpan samples, AudioQueue audio) => Advance(samples.Length, audio);

    /// <summary>The samples themselves are in the channeliser.</summary>
    public void Advance(int sampleCount, AudioQueue audio)
    {
        _position += sampleCount;
        for (long complete = _channelizer.BlocksBefore(_position); _nextSurveyEnd <= complete; _nextSurveyEnd += BlocksPerSurvey)
        {
            CheckActivity(_channelizer.SurveyEndingAt(_nextSurveyEnd - 1));
            DemodulateUpTo(_nextSurveyEnd - Channelizer.LookAheadBlocks, audio);
        }
    }

    public void Flush(AudioQueue audio)
    {
        DemodulateUpTo(_channelizer.BlocksBefore(_position), audio);
        _stages?.Chain.Flush(audio);
    }

    public void Drain(AudioQueue audio, int count)
    {
        DemodulateUpTo(_channelizer.BlocksBefore(_position), audio);
        if (_isAwake)
            _stages?.Chain.Drain(audio, count);
    }

    private void CheckActivity(ReadOnlySpan<float> survey)
    {
        bool isFirst = _nextSurveyEnd == _firstSurveyEnd;
        bool mustWake = isFirst
            ? _detector.Begin(survey) || _detector.PowerDbfs > _settings.Squelch.LevelDbfs - NearThresholdDb
            : _detector.HasChanged(survey);
        if (mustWake)
        {
            (_isAwake, _awakeUntilBlock) = (true, _nextSurveyEnd + _judgingBlocks);
        }
        else if (_isAwake && _nextBlock >= _awakeUntilBlock && !(_stages?.Chain.QuietSeconds < QuietSeconds) && MaySleep)
        {
            _isAwake = false;
            _stages?.Chain.ForgetLevel();
        }
    }

    private void DemodulateUpTo(long endBlock, AudioQueue audio)
    {
        if (endBlock <= _nextBlock)
            return;
        long beforeStart = Math.Max(0, _startSample - _nextBlock * _channelizer.Hop);
        if (_isAwake)
        {
            (ChannelTap tap, Chain chain) = _stages ??= BuildStages();
            IqSpan samples = _samples.First((int)(endBlock - _nextBlock) * tap.Hop);
            for (long block = _nextBlock; block < endBlock; block++)
                tap.Read(block).CopyTo(samples[((int)(block - _nextBlock) * tap.Hop)..]);
            chain.Process(samples[(int)((beforeStart * tap.Hop + _channelizer.Hop - 1) / _channelizer.Hop)..], audio);
        }
        else
        {
            _sleptSamples += (endBlock - _nextBlock) * _channelizer.Hop - beforeStart;
            long due = (long)(_sleptSamples * _audioRateHz / _channelizer.SampleRateHz);
            audio.AddSilence((int)(due - _silenceWritten));
            _silenceWritten = due;
        }
        _nextBlock = endBlock;
    }

    private (ChannelTap, Chain) BuildStages()
    {
        ChannelSpec channel = _settings.Mode.ChannelSpecFor(_channelizer.SampleRateHz, _settings);
        ChannelSpec input = ChannelExtractor.InputSpec(_channelizer.SampleRateHz, channel, _settings);
        var tap = new ChannelTap(_channelizer, _settings.OffsetHz, input);
        return (tap, new(_channelizer.SampleRateHz, tap.Band, _settings, _audioRateHz, _onRdsGroup));
    }
}
