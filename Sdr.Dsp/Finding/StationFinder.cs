namespace Sdr.Dsp.Finding;

/// <summary>How a <see cref="StationFinder"/> spends its time.</summary>
/// <param name="ProbedSamplesPerSecond">Bounds the work: each probe takes the whole sample rate out of this.</param>
/// <param name="SurveySeconds">How often it looks at the spectrum.</param>
/// <param name="FindsNarrow">Whether AM and narrow FM are wanted too.</param>
/// <param name="FollowsChanges">Whether known stations are visited again, and those that have gone are dropped.</param>
internal sealed record FinderOptions(double ProbedSamplesPerSecond, double SurveySeconds, bool FindsNarrow, bool FollowsChanges)
{
    /// <summary>Whether a probe stays on a broadcast for its RDS.</summary>
    public bool ReadsNames { get; init; } = true;

    /// <summary>Every kind of station, with work bounded only where a radio has to be kept up with.</summary>
    public static FinderOptions Thorough(bool isLive) =>
        new(isLive ? 120e6 : 1e9, SurveySeconds: 0.2, FindsNarrow: true, FollowsChanges: false);
}

/// <summary>
/// Finds the stations in a span. Surveys of the spectrum propose candidates, and probes take turns to listen to them.
/// What is learnt is kept by frequency, so it outlasts retunes. Its clock is the samples, so a file always gives the same result.
/// </summary>
internal sealed class StationFinder(IBandPlan plan, FinderOptions options)
{
    private const int MostProbes = 48;
    private const double OnePassSeconds = 0.6;
    private const double TurnSeconds = 4;
    private const double LongestVisitSeconds = 12;
    private const double UnnamedRestSeconds = 10;
    private const double KnownRestSeconds = 60;
    private const double GoneSeconds = 5;
    private const int MissesWhenGone = 3;
    private const double WindowMarginHz = 5000;

    // A broadcast's sidebands can pass for narrow carriers: any within its channel, and weak ones beyond.
    private const double WideChannelHz = 130_000;
    private const double WideSkirtHz = 350_000;
    private const double SkirtPowerShare = 1e-3;

    private readonly List<Sighting> _sightings = [];
    private readonly List<Sighting> _probed = [];
    private volatile IReadOnlyList<Station> _stations = [];
    private BandSurvey? _survey;
    private Band _band;
    private long _surveys;
    private long _surveysBeforeBand;
    private double _now;

    /// <summary>In rising frequency. It may be read on any thread, and is a new list only when something has changed.</summary>
    public IReadOnlyList<Station> Stations => _stations;

    /// <summary>Candidates outside these frequencies are left alone.</summary>
    public FrequencyRange Window { get; set; } = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Whether everything that the span now shows has had a full turn.</summary>
    public bool IsSettled =>
        _surveys > _surveysBeforeBand + 1
            && !_sightings.Exists(s => s.Visits == 0 && (s.Probe?.Seconds < TurnSeconds || IsDue(s)));

    public void Process(IqSpan samples, Band band, bool isContinuous)
    {
        if (_survey is null || band != _band)
            Enter(band);
        _now += samples.Length / band.SampleRateHz;
        bool hasNews = false;
        for (int k = _probed.Count - 1; k >= 0; k--)
            hasNews |= Listen(_probed[k], samples);
        if (_survey!.Process(samples, isContinuous) is { } candidates)
        {
            Note(candidates);
            hasNews = true;
        }
        if (!hasNews)
            return;
        StartProbes();
        Publish();
    }

    /// <summary>The span's samples have ended: takes what the probes have so far.</summary>
    public void Finish()
    {
        foreach (Sighting sighting in _probed)
        {
            sighting.Probe!.Finish();
            Learn(sighting, sighting.Probe);
            sighting.Probe = null;
        }
        _probed.Clear();
        Publish();
    }

    /// <summary>
    /// A short recording ends before the survey, the probes for broadcasts and those for narrow carriers have had their turns.
    /// This gives each a pass of its own.
    /// </summary>
    /// <param name="feedAgain">Passes all the samples to <see cref="Process"/> once more.</param>
    public void RepeatIfShort(Action feedAgain)
    {
        const int MorePasses = 2;
        if (_now >= OnePassSeconds)
            return;
        for (int pass = 0; pass < MorePasses; pass++)
        {
            Finish();
            StartProbes();
            feedAgain();
        }
    }

    private void Enter(Band band)
    {
        Finish();
        _sightings.RemoveAll(sighting => sighting.Station is null);
        foreach (Sighting sighting in _sightings)
            sighting.LastSeenSeconds = _now;
        _surveysBeforeBand = ++_surveys;
        _band = band;
        _survey = new(band.SampleRateHz, options.SurveySeconds, options.FindsNarrow);
    }

    private void Note(List<Candidate> candidates)
    {
        _surveys++;
        foreach (Candidate candidate in candidates)
        {
            double frequencyHz = _band.CenterHz + candidate.OffsetHz;
            Sighting? sighting = _sightings.Find(known => known.Matches(frequencyHz, candidate.IsWide));
            if (sighting is null)
                _sightings.Add(sighting = new(frequencyHz, candidate));
            if (sighting.Station is null && sighting.Probe is null)
                sighting.FrequencyHz = frequencyHz;
            sighting.Candidate = candidate;
            sighting.LastSurvey = _surveys;
            sighting.LastSeenSeconds = _now;
        }
        _sightings.RemoveAll(HasGone);
    }

    private bool HasGone(Sighting sighting)
    {
        bool isInSpan = Math.Abs(sighting.FrequencyHz - _band.CenterHz) < _band.SampleRateHz / 2 - WideChannelHz;
        return sighting.Probe is null && _now - sighting.LastSeenSeconds > GoneSeconds
            && (sighting.Station is null || (options.FollowsChanges && isInSpan));
    }

    /// <summary>Returns whether anything was learnt, or the visit ended.</summary>
    private bool Listen(Sighting sighting, IqSpan samples)
    {
        Probe probe = sighting.Probe!;
        (Verdict verdict, Station? heard) = (probe.Verdict, probe.Heard);
        probe.Process(samples);
        if (probe.Verdict == verdict && ReferenceEquals(probe.Heard, heard))
            return false;
        Learn(sighting, probe);

        // Every candidate gets a glance before any gets a full turn, so that all are soon on the list.
        bool givesUp = options.FollowsChanges && probe is WideFmProbe { HasNoSteadyName: true };
        bool isOver = probe.IsFinished || !options.ReadsNames || probe.Seconds > LongestVisitSeconds
            || (probe.Seconds > TurnSeconds && (givesUp || _sightings.Exists(IsDue)));
        bool givesWay = verdict == Verdict.Undecided && _probed.Count >= ProbeLimit
            && _sightings.Exists(s => s.Verdict == Verdict.Undecided && IsDue(s));
        if (isOver)
        {
            sighting.Visits++;
            sighting.NextVisitSeconds = _now + (givesUp ? KnownRestSeconds : RestSeconds(sighting));
        }
        if (isOver || givesWay)
        {
            sighting.Probe = null;
            _probed.Remove(sighting);
        }
        return true;
    }

    private void Learn(Sighting sighting, Probe probe)
    {
        if (probe.Verdict == Verdict.Undecided)
            return;
        sighting.Verdict = probe.Verdict;
        sighting.Misses = probe.Heard is null ? sighting.Misses + 1 : 0;
        if (probe.Heard is { } heard)
        {
            double carrierHz = _band.CenterHz + heard.CarrierHz;
            double frequencyHz = ChannelGrid.Snap(_band.CenterHz == 0 ? null : plan, carrierHz, heard.Mode);
            sighting.Update(heard with { FrequencyHz = frequencyHz, CarrierHz = carrierHz });
        }
        else if (options.FollowsChanges && sighting.Misses >= MissesWhenGone)
        {
            sighting.Forget();
        }
    }

    private double RestSeconds(Sighting sighting) => sighting switch
    {
        { Misses: > 0 } => Math.Pow(2, Math.Min(sighting.Misses, 6) - 2),
        { IsKnown: true } => options.FollowsChanges ? KnownRestSeconds : double.PositiveInfinity,
        { IsWide: true } when options.FollowsChanges => Math.Min(UnnamedRestSeconds * sighting.Visits, KnownRestSeconds),
        { IsWide: true } => options.ReadsNames ? UnnamedRestSeconds : double.PositiveInfinity,
        _ => Math.Min(sighting.Visits - 1, UnnamedRestSeconds),
    };

    private int ProbeLimit => (int)Math.Clamp(options.ProbedSamplesPerSecond / _band.SampleRateHz, 1, MostProbes);

    private bool IsDue(Sighting sighting) =>
        sighting.Probe is null && sighting.LastSurvey == _surveys && sighting.NextVisitSeconds <= _now
        && IsInWindow(sighting) && !IsSideband(sighting, orMayBe: true);

    /// <summary>A broadcast just outside counts, since its sidebands reach in.</summary>
    private bool IsInWindow(Sighting sighting) =>
        Math.Max(Window.LowHz - sighting.FrequencyHz, sighting.FrequencyHz - Window.HighHz)
        < (sighting.IsWide ? WideChannelHz : WindowMarginHz);

    private bool IsSideband(Sighting narrow, bool orMayBe)
    {
        if (narrow.IsWide)
            return false;
        foreach (Sighting wide in _sightings)
        {
            bool awaitsVerdict = wide.Verdict == Verdict.Undecided && wide.LastSurvey == _surveys && IsInWindow(wide);
            if (!wide.IsWide || (wide.Station is null && !(orMayBe && awaitsVerdict)))
                continue;
            double reachHz = narrow.Candidate.Power < SkirtPowerShare * wide.Candidate.Power ? WideSkirtHz : WideChannelHz;
            if (Math.Abs(narrow.FrequencyHz - wide.FrequencyHz) < reachHz)
                return true;
        }
        return false;
    }

    private void StartProbes()
    {
        if (_probed.Count >= ProbeLimit)
            return;
        IEnumerable<Sighting> queue = _sightings.Where(IsDue)
            .OrderBy(s => s.Verdict != Verdict.Undecided).ThenBy(s => s.NextVisitSeconds)
            .ThenByDescending(s => s.Candidate.Power);
        foreach (Sighting sighting in queue.Take(ProbeLimit - _probed.Count))
        {
            sighting.Probe = NewProbe(sighting);
            _probed.Add(sighting);
        }
    }

    private Probe NewProbe(Sighting sighting)
    {
        Candidate candidate = sighting.Candidate with { OffsetHz = sighting.FrequencyHz - _band.CenterHz };
        Mode usual = plan.ModeAt(sighting.FrequencyHz);
        if (candidate.IsWide)
            return new WideFmProbe(candidate, _band.SampleRateHz, isInFmBand: usual == Mode.Wfm);
        Mode? bareMode = usual == Mode.Am || usual == Mode.Nfm ? usual : null;
        bool isInAmBand = _band.CenterHz != 0 && plan.IsAmBand(sighting.FrequencyHz);
        return new CarrierProbe(candidate, _band.SampleRateHz, bareMode, isInAmBand);
    }

    private void Publish()
    {
        Station[] stations =
        [
            .. _sightings.Where(sighting => sighting.Station is not null && !IsSideband(sighting, orMayBe: false))
                .Select(sighting => sighting.Station!).DistinctBy(station => station.FrequencyHz)
                .OrderBy(station => station.FrequencyHz),
        ];
        if (!stations.AsSpan().SequenceEqual([.. _stations]))
            _stations = stations;
    }
}
