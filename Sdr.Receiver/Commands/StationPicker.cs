using System.CommandLine;
using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Commands.Options;
using Sdr.Receiver.Demo;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Commands;

/// <summary>
/// Works out what is to be heard in a source, from the command line, the recording and the band plan, in that order.
/// </summary>
internal sealed class StationPicker(ParseResult parsed, ISampleSource source, Region region, Action<Notice> tell)
{
    private const double FirstRadioFrequencyHz = 100e6;

    /// <summary>Tunes a radio beside the station, unless <c>--center</c> has placed it; refuses a station out of reach.</summary>
    /// <param name="typedHz">The frequency asked for, if one was.</param>
    /// <param name="defaults">Settings to start from instead of the band's.</param>
    public Tuning Pick(double? typedHz, TunerSettings? defaults = null)
    {
        if (source is IRadio && typedHz is > 0 and < Quantity.LeastBareHz)
            throw Quantity.NeedsUnit("--freq: " + Quantity.FormatNumber(typedHz.Value), typedHz.Value);
        Tuning tuning = Describe(typedHz, defaults);
        if (source is IRadio radio && !parsed.Has(CommonOptions.Center))
        {
            radio.Tune(Placement.CenterHz(radio, tuning, isMovingUp: false)
                ?? throw new SdrException(Placement.OutOfReach(radio, tuning.FrequencyHz)));
        }
        RequireCaptured(tuning);
        return tuning;
    }

    /// <summary>As <see cref="Pick"/>, for several stations that the source must hold at once.</summary>
    public List<Tuning> PickAll(List<double?> typedHz)
    {
        List<Tuning> stations = [.. typedHz.Select(hertz => Describe(hertz)).DistinctBy(tuning => Math.Round(tuning.FrequencyHz))];
        if (source is IRadio radio && !parsed.Has(CommonOptions.Center))
        {
            if (stations.Count < 2)
                Pick(typedHz.FirstOrDefault());
            else
                radio.Tune(Placement.CenterHz(radio, stations) ?? throw new SdrException(ExplainMisfit(radio, stations)));
        }
        stations.ForEach(RequireCaptured);
        if (source.Format.IsComplex || stations.Count == 0)
            return stations;
        Band zone = InputStage.BandOf(source, source.CenterHz, stations[0].FrequencyHz);
        return stations.Find(tuning => !tuning.LiesIn(zone)) is not { } stray ? stations : throw new SdrException(
            Placement.OutOfReach(stray.FrequencyHz, [zone]) + " Real samples hold one Nyquist zone at a time.");
    }

    /// <summary>The station's frequency and settings, without touching or checking the source.</summary>
    public Tuning Describe(double? typedHz, TunerSettings? defaults = null)
    {
        double frequencyHz = typedHz is { } hertz ? Airband.CarrierOf(hertz) : DefaultFrequencyHz();
        defaults ??= new TunerSettings(TunerOptions.Mode.In(parsed) ?? DefaultMode(frequencyHz))
        {
            DeemphasisMicroseconds = region.DeemphasisMicroseconds,
        };
        return new(frequencyHz, TunerOptions.Apply(parsed, defaults));
    }

    /// <summary>Throws, with the range that works, unless some of the source's samples hold the station.</summary>
    private void RequireCaptured(Tuning tuning)
    {
        if (!source.Format.IsComplex)
        {
            if (tuning.FrequencyHz < 0)
                throw new SdrException("Real samples have no negative frequencies. Give --freq the true frequency.");
            if (ZoneWarning.For(source.SampleRateHz, tuning.FrequencyHz, tuning.Settings) is { } warning)
                tell(new(warning, IsProblem: true));
        }
        else if (!tuning.LiesIn(new Band(source.CenterHz, source.SampleRateHz)))
        {
            RequireInLaterSegment(tuning);
        }
    }

    private static string ExplainMisfit(IRadio radio, List<Tuning> stations)
    {
        FrequencyRange extent = Placement.Extent(stations);
        double neededHz = (extent.HighHz - extent.LowHz) / 2 / Band.UsableShare;
        return neededHz <= radio.SampleRateHz ? Placement.OutOfReach(radio, stations[0].FrequencyHz)
            : $"These frequencies are too far apart for {Quantity.FormatRate(radio.SampleRateHz)}. Choose closer ones, "
                + $"or pass --rate {Quantity.FormatArgument(Math.Ceiling(neededHz / 1e5) * 1e5)} or more if the radio can do it.";
    }

    private void RequireInLaterSegment(Tuning tuning)
    {
        IReadOnlyList<double> centersHz = (source as Recording)?.CentersHz ?? [source.CenterHz];
        List<Band> bands = [.. centersHz.Select(centerHz => new Band(centerHz, source.SampleRateHz))];
        if (!bands.Exists(tuning.LiesIn))
        {
            const string NoCenter = "\nThe recording does not give its centre. Pass --center, or give --freq an offset.";
            throw new SdrException(Placement.OutOfReach(tuning.FrequencyHz, bands) + (centersHz is [0] ? NoCenter : ""));
        }
    }

    private double DefaultFrequencyHz()
    {
        if (source is Recording recording)
        {
            if (recording.Station?.FrequencyHz is { } stationHz && !parsed.Has(CommonOptions.Center)
                && (!source.Format.IsComplex || Math.Abs(stationHz - source.CenterHz) <= source.SampleRateHz / 2))
            {
                return stationHz;
            }
            return source.Format.IsComplex || source.CenterHz > 0 ? source.CenterHz : source.SampleRateHz / 4;
        }
        if (CommonOptions.Center.In(parsed) is { } centerHz)
            return centerHz;
        return source is DemoRadio ? DemoBand.StartFrequencyHz(region) : region.BandPlan.Snap(FirstRadioFrequencyHz);
    }

    private Mode DefaultMode(double frequencyHz)
    {
        if (source is Recording { Station: { Mode: { } name } station } && station.FrequencyHz == frequencyHz
            && Mode.Find(name) is { } recorded)
            return recorded;
        Mode mode = region.BandPlan.ModeAt(frequencyHz);
        if (source is Recording { CenterHz: 0, Format.IsComplex: true }
            && parsed.CommandResult.Command.Options.Contains(TunerOptions.Mode))
            tell(new($"The recording does not give its centre, so the mode is a guess: {mode}. Pass --mode or --center."));
        return mode;
    }
}
