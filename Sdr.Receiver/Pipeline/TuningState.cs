using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Pipeline;

/// <summary>Holds what is tuned, and moves a radio when digital tuning will not do. Every member is safe on any thread.</summary>
internal sealed class TuningState
{
    private readonly Lock _gate = new();
    private readonly ISampleSource _source;
    private readonly IRadio? _radio;
    private readonly BandPlan? _bandPlan;
    private readonly Dictionary<Mode, double> _deemphasisByMode;
    private Tuning _tuning;
    private double _radioCenterHz;
    private double _heardCenterHz;
    private HeardStation? _recordedStation;
    private Tuning? _lastOnAir;

    /// <summary>While in the past, the station that was left live; null once the listener has chosen another.</summary>
    private Tuning? _leftLive;
    private TuningRefusal? _handledRefusal;
    private bool _isLive;
    private bool _isChosen;
    private bool _isHeld;

    /// <param name="source">Already placed, if it is a radio.</param>
    /// <param name="tuning">What to hear first.</param>
    /// <param name="isChosen">Whether the user named that frequency; if not, it follows a recording's station or centre.</param>
    /// <param name="bandPlan">Gives the mode when a recording moves to another band; null keeps the mode.</param>
    /// <param name="deemphasisByMode">From an earlier source; by default every mode has the first tuning's.</param>
    public TuningState(
        ISampleSource source, Tuning tuning, bool isChosen, BandPlan? bandPlan,
        Dictionary<Mode, double>? deemphasisByMode = null)
    {
        (_source, _tuning, _bandPlan) = (source, tuning, bandPlan);
        _radio = source as IRadio;
        _isLive = _radio is not null;
        _isChosen = isChosen || _isLive;
        _radioCenterHz = _heardCenterHz = source.CenterHz;
        _recordedStation = (source as Recording)?.Station;
        _deemphasisByMode = deemphasisByMode ?? Mode.All.ToDictionary(mode => mode, _ => tuning.Settings.DeemphasisMicroseconds);
        Set(tuning);
    }

    /// <summary>A copy.</summary>
    public Dictionary<Mode, double> DeemphasisByMode
    {
        get
        {
            lock (_gate)
                return new(_deemphasisByMode);
        }
    }

    /// <summary>A live radio's band is the one asked for, even before its samples arrive.</summary>
    public (Tuning Tuning, Band Band) State
    {
        get
        {
            lock (_gate)
                return (_tuning, BandAt(_isLive ? _radioCenterHz : _heardCenterHz, _tuning));
        }
    }

    /// <summary>Whether the listener has taken over from a watch, as tuning or adjusting does.</summary>
    public bool IsHeld
    {
        get
        {
            lock (_gate)
                return _isHeld;
        }
        set
        {
            lock (_gate)
            {
                _isHeld = value;
                if (value && _isLive && !_tuning.LiesIn(BandAt(_radioCenterHz, _tuning)))
                    PlaceRadio(_tuning);
            }
        }
    }

    /// <summary>Goes along with a watch, unless the listener has taken over.</summary>
    /// <param name="heard">The channel that it plays, or played last.</param>
    /// <param name="centerHz">Where it wants the radio, if that is to move.</param>
    public void FollowWatch(Tuning heard, double? centerHz)
    {
        lock (_gate)
        {
            if (_isHeld)
                return;
            _tuning = heard;
            if (centerHz is { } hertz)
                _radio!.Tune(_radioCenterHz = hertz);
        }
    }

    /// <returns>Null, or why it cannot and what would work.</returns>
    public string? Tune(double frequencyHz, Mode? mode)
    {
        if (!double.IsFinite(frequencyHz))
            return "That is not a frequency.";
        lock (_gate)
        {
            Tuning wanted = _tuning.MovedTo(frequencyHz, mode);
            Band heard = BandAt(_heardCenterHz, wanted);
            if (_isLive && !PlaceRadio(wanted))
                return Placement.OutOfReach(_radio!, frequencyHz);
            if (!_isLive && !wanted.LiesIn(heard))
                return Placement.OutOfReach(frequencyHz, [heard]) + (_radio is null ? "" : " Return to live to go further.");
            Set(wanted);
            _leftLive = null;
            _isChosen = _isHeld = true;
            return null;
        }
    }

    public void Adjust(Func<TunerSettings, TunerSettings> change)
    {
        lock (_gate)
        {
            TunerSettings before = _tuning.Settings, after = change(before);
            _isHeld = true;
            double? bandwidthHz = after.BandwidthHz is { } hertz && double.IsFinite(hertz)
                ? Math.Clamp(hertz, after.Mode.MinBandwidthHz, after.Mode.MaxBandwidthHz)
                : null;
            if (after.DeemphasisMicroseconds != before.DeemphasisMicroseconds)
                _deemphasisByMode[after.Mode] = after.DeemphasisMicroseconds;
            after = after with { BandwidthHz = bandwidthHz, OffsetHz = 0 };
            Set(_tuning with { Settings = after with { ShiftHz = after.Mode == before.Mode ? after.AllowedShiftHz : 0 } });
            if (_leftLive?.FrequencyHz == _tuning.FrequencyHz)
                _leftLive = _tuning;
            if (_isLive && (after.Mode != before.Mode || bandwidthHz != before.BandwidthHz))
                PlaceRadio(_tuning);
        }
    }

    /// <summary>Going live returns to the station that was left, unless the listener has tuned in the past.</summary>
    public void SetLive(bool isLive)
    {
        lock (_gate)
        {
            if (isLive == _isLive)
                return;
            if (isLive && _leftLive is var (frequencyHz, left))
            {
                Set(new(frequencyHz,
                    _tuning.Settings with { Mode = left.Mode, BandwidthHz = left.BandwidthHz, ShiftHz = left.ShiftHz }));
            }
            if (isLive)
                PlaceRadio(_tuning);
            (_isLive, _leftLive) = (isLive, isLive ? null : _tuning);
        }
    }

    /// <summary>What is being heard live in samples at this centre, if anything is.</summary>
    public Tuning? LiveTuningAt(double centerHz)
    {
        lock (_gate)
            return _isLive && _tuning.LiesIn(BandAt(centerHz, _tuning)) ? _tuning : null;
    }

    /// <summary>
    /// What to hear in some samples. In a recording or the past, it follows a retune that left the station behind.
    /// </summary>
    public (Tuning Tuning, Band Band) Follow(double centerHz, Tuning? tuningThen, HeardStation? recordedStation)
    {
        lock (_gate)
        {
            if (_isLive)
                HeedRefusal(centerHz);
            if (!_isChosen && _tuning.Following(_recordedStation, recordedStation) is { } followed)
                Set(followed);
            else if (!_isLive && centerHz != _heardCenterHz && _source.Format.IsComplex)
                Set(AfterRetune(BandAt(centerHz, _tuning), tuningThen));
            _heardCenterHz = centerHz;
            _recordedStation = recordedStation ?? _recordedStation;
            return (_tuning, BandAt(centerHz, _tuning));
        }
    }

    /// <summary>Each mode keeps its own de-emphasis, since <c>off</c> for a broadcast would leave narrow FM shrill.</summary>
    private void Set(Tuning tuning) => _tuning =
        tuning with { Settings = tuning.Settings with { DeemphasisMicroseconds = _deemphasisByMode[tuning.Settings.Mode] } };

    /// <summary>A radio that refuses a centre has gone back to the one before, so the tuning goes back too.</summary>
    private void HeedRefusal(double heardCenterHz)
    {
        if (_radio!.Status.Refusal is { } refusal && !ReferenceEquals(refusal, _handledRefusal))
        {
            _handledRefusal = refusal;
            if (refusal.CenterHz == _radioCenterHz && _radio.CenterHz != _radioCenterHz && _lastOnAir is not null)
            {
                _radioCenterHz = _radio.CenterHz;
                Set(_lastOnAir);
                PlaceRadio(_tuning);
            }
        }
        if (heardCenterHz == _radioCenterHz)
            _lastOnAir = _tuning;
    }

    private Tuning AfterRetune(Band band, Tuning? tuningThen)
    {
        if (tuningThen is not null && !_tuning.LiesIn(band))
            return _tuning.MovedTo(tuningThen.FrequencyHz, tuningThen.Settings.Mode);

        // A frequency that was named for a later part of the recording waits for it.
        if (_radio is null && !_tuning.LiesIn(BandAt(_heardCenterHz, _tuning)))
            return _tuning;
        double frequencyHz = Placement.FollowHz(_tuning, _heardCenterHz, band, _isChosen);
        Mode? mode = _bandPlan?.ModeAt(frequencyHz);
        return _tuning.MovedTo(frequencyHz, mode == _bandPlan?.ModeAt(_tuning.FrequencyHz) ? null : mode);
    }

    private Band BandAt(double centerHz, Tuning tuning) => InputStage.BandOf(_source, centerHz, tuning.FrequencyHz);

    private bool PlaceRadio(Tuning tuning)
    {
        Band band = BandAt(_radioCenterHz, tuning);
        if (tuning.FrequencyHz < 0)
            return false;
        if (Placement.Suits(_radio!, _radioCenterHz, tuning))
            return true;
        double stepHz = tuning.FrequencyHz - _tuning.FrequencyHz;
        if (Placement.CenterHz(_radio!, tuning, isMovingUp: stepHz > 0 && stepHz < band.SampleRateHz / 4) is not { } centerHz)
            return tuning.LiesIn(band);
        if (centerHz != _radioCenterHz)
            _radio!.Tune(centerHz);
        _radioCenterHz = centerHz;
        return true;
    }
}
