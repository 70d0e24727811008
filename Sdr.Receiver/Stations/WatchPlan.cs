using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Stations;

/// <summary>A channel to watch. Its name may come from a file, so it is not yet safe to print.</summary>
internal sealed record WatchEntry(Tuning Tuning, string? Name)
{
    /// <summary>The DC spike would pass for the carrier of a channel this near the centre.</summary>
    private const double SpikeWithinHz = 1000;

    /// <summary>An adaptive filter reaches this far for a mistuned carrier.</summary>
    private const double ReachHz = 10_000;

    public bool LiesOn(double centerHz) => Math.Abs(Tuning.FrequencyHz - centerHz) <= SpikeWithinHz;

    /// <summary>Whether the DC spike could open the squelch.</summary>
    public bool HearsSpikeAt(double centerHz) =>
        Tuning.Settings.Mode != Mode.Wfm && Math.Abs(Tuning.FrequencyHz - centerHz) <= Math.Max(ReachHz, Tuning.HalfWidthHz);
}

/// <summary>The channels of a watch list that a source can reach, and where a radio must be centred to hear them.</summary>
/// <param name="Entries">In the list's order, which is their priority.</param>
/// <param name="CentersHz">The centres that a radio visits in turn; none for a recording.</param>
internal sealed record WatchPlan(IReadOnlyList<WatchEntry> Entries, IReadOnlyList<double> CentersHz)
{
    /// <summary>Leaves a turn's centre room to keep the DC spike between two channels.</summary>
    private const double SlackShare = 0.02;

    public List<Tuning> Tunings => [.. Entries.Select(entry => entry.Tuning)];

    /// <summary>Tunes a radio to its first centre, unless the user has placed it.</summary>
    public static WatchPlan For(ISampleSource source, List<WatchEntry> entries, bool isPlaced, Action<Notice> tell)
    {
        double firstHz = entries[0].Tuning.FrequencyHz;
        IRadio? radio = isPlaced ? null : source as IRadio;
        List<Band> bands =
        [
            .. ((source as Recording)?.CentersHz ?? [source.CenterHz]).Select(hertz => InputStage.BandOf(source, hertz, firstHz)),
        ];
        List<WatchEntry> reached = entries.FindAll(entry =>
            radio is null ? bands.Exists(entry.Tuning.LiesIn) : Placement.CenterHz(radio, [entry.Tuning]) is not null);
        if (entries.Except(reached).FirstOrDefault()?.Tuning.FrequencyHz is { } missedHz)
        {
            string why = radio is null ? Placement.OutOfReach(missedHz, bands) : Placement.OutOfReach(radio, missedHz);
            if (reached.Count == 0)
                throw new SdrException(why);
            tell(new($"Only {reached.Count} of the {entries.Count} channels are watched. {why}", IsProblem: true));
        }
        if (radio is null && reached.Count > 1 && source.Format.IsComplex
            && reached.Find(entry => entry.LiesOn(source.CenterHz) && entry.HearsSpikeAt(source.CenterHz))
                is { Tuning.FrequencyHz: var centralHz })
        {
            tell(new($"{Quantity.FormatHertz(centralHz)} lies on the centre. If a DC spike holds it open, it is played last."));
        }
        if (radio is null)
            return new(reached, source is IRadio ? [source.CenterHz] : []);

        List<double> centersHz = Cover(radio, [.. reached.Select(entry => entry.Tuning).OrderBy(tuning => tuning.FrequencyHz)]);
        if (centersHz.Count > 1)
        {
            tell(new($"The list is wider than the span at {Quantity.FormatRate(radio.SampleRateHz)}, so its {centersHz.Count} "
                + "parts are visited in turns, and calls can be missed. A higher --rate needs fewer."));
        }
        radio.Tune(centersHz[0]);
        return new(reached, centersHz);
    }

    /// <summary>Takes as many stations as fit, from the lowest up, again and again.</summary>
    private static List<double> Cover(IRadio radio, List<Tuning> stations)
    {
        if (Placement.CenterHz(radio, stations) is { } onlyHz)
            return [onlyHz];
        List<double> centersHz = [];
        double widthHz = 2 * Placement.UsableHz(radio) * (1 - SlackShare);
        while (stations.Count > 0)
        {
            double lowHz = stations[0].FrequencyHz - stations[0].HalfWidthHz;
            int count = Math.Max(1, stations.TakeWhile(next => next.FrequencyHz + next.HalfWidthHz - lowHz <= widthHz).Count());
            double? centerHz;
            while ((centerHz = Placement.CenterHz(radio, stations[..count])) is null)
                count /= 2;
            centersHz.Add(centerHz.Value);
            stations = stations[count..];
        }
        return centersHz;
    }
}
