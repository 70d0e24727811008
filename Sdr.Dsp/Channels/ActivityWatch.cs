namespace Sdr.Dsp.Channels;

/// <summary>
/// Tells a channel whose squelch is shut when to look again: when any of its cells of the <see cref="BandActivity"/> has changed
/// since the squelch last judged them. So a spur or a raised floor costs one look, and only the squelch decides what is a call.
/// </summary>
internal sealed class ActivityWatch
{
    /// <summary>
    /// Noise changes by this factor in about one cell of 100,000. It is less than the step from a quiet channel to a signal that
    /// opens the squelch.
    /// </summary>
    private const float Change = 2.2f;

    /// <summary>The cells on either side of the channel in which the noise floor is first sought.</summary>
    private const int FloorCells = 16;

    /// <summary>Surveys overlap, so a step takes this many to pass through.</summary>
    private const int SettlingSurveys = 2;

    private readonly int _firstCell;
    private readonly float[] _judged;
    private int _settlingLeft;

    /// <param name="passband">Counted from the span's centre.</param>
    /// <param name="binHz">The channeliser's.</param>
    public ActivityWatch(Passband passband, double binHz)
    {
        double cellHz = binHz * BandActivity.BinsPerCell;
        _firstCell = (int)Math.Floor(passband.LowHz / cellHz);
        _judged = new float[(int)Math.Floor(passband.HighHz / cellHz) - _firstCell + 1];
    }

    /// <summary>The power in the channel's cells when they were last judged.</summary>
    public double PowerDbfs { get; private set; } = -200;

    /// <summary>Takes the first survey. Returns whether anything in the channel stands above the floor around it.</summary>
    public bool Begin(ReadOnlySpan<float> survey)
    {
        Remember(survey);
        float floor = float.MaxValue, peak = 0;
        for (int k = -FloorCells; k < _judged.Length + FloorCells; k++)
            floor = Math.Min(floor, Cell(survey, k));
        foreach (float power in _judged)
            peak = Math.Max(peak, power);
        return peak > Change * floor;
    }

    /// <summary>Takes each later survey.</summary>
    public bool HasChanged(ReadOnlySpan<float> survey)
    {
        bool hasChanged = false;
        for (int k = 0; k < _judged.Length; k++)
        {
            float power = Cell(survey, k), judged = _judged[k];
            hasChanged |= power > Change * judged | judged > Change * power;
        }
        if (hasChanged)
            _settlingLeft = 1 + SettlingSurveys;
        if (_settlingLeft > 0)
        {
            _settlingLeft--;
            Remember(survey);
        }
        return hasChanged;
    }

    private float Cell(ReadOnlySpan<float> survey, int k) => survey[(_firstCell + k) & (survey.Length - 1)];

    private void Remember(ReadOnlySpan<float> survey)
    {
        double sum = 0;
        for (int k = 0; k < _judged.Length; k++)
            sum += _judged[k] = Cell(survey, k);
        PowerDbfs = Math.Max(-200, 10 * Math.Log10(sum));
    }
}
