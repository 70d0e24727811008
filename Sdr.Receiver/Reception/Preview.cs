using Sdr.Dsp;
using Sdr.Dsp.Finding;
using Sdr.Hardware;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Demo;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Reception;

/// <summary>
/// Runs the finder over the start of a source before anything is heard. A file or a pipe is then read again from its start;
/// a radio carries on from there.
/// </summary>
/// <param name="source">Already tuned, if it is a radio.</param>
/// <param name="plan">The region's bands.</param>
/// <param name="input">The corrections.</param>
/// <param name="startSeconds">Where hearing will start.</param>
/// <param name="durationSeconds">How long it will last.</param>
/// <param name="stop">Ends the preview early.</param>
internal sealed class Preview(
    ISampleSource source, BandPlan plan, InputSettings input, double? startSeconds, double? durationSeconds,
    CancellationToken stop)
{
    private const double LiveSeconds = 0.4, LongestSeconds = 10, MostFileSamples = 30e6;

    /// <summary>A radio that is away must not hold up the screen that says so.</summary>
    private static readonly TimeSpan RadioPatience = TimeSpan.FromSeconds(2);

    private double Seconds => Math.Min(durationSeconds ?? LongestSeconds, source switch
    {
        { Format.IsComplex: false } or DemoRadio or IRadio { Status.Fault: not null } => 0,
        Recording { IsOnDisk: true } => Math.Clamp(MostFileSamples / source.SampleRateHz, LiveSeconds, LongestSeconds),
        Recording pipe => startSeconds > 0 ? 0 : Math.Min(LiveSeconds, pipe.RereadableSamples / source.SampleRateHz),
        _ => LiveSeconds,
    });

    /// <summary>Whether a listener on this frequency hears that station.</summary>
    public static bool Covers(Station station, double frequencyHz) =>
        Math.Abs(station.CarrierHz - frequencyHz) < (station.Mode == Mode.Wfm ? 50_000 : 5000);

    /// <summary>
    /// The stations near these frequencies. It ends once each has one, which must be modulated if its mode is needed.
    /// </summary>
    public IReadOnlyList<Station> Near(List<double> frequenciesHz, bool needsMode) => Run(
        new(frequenciesHz.Min(), frequenciesHz.Max()),
        finder => frequenciesHz.TrueForAll(hertz =>
            finder.Stations.Any(station => Covers(station, hertz) && !(needsMode && station.IsBareCarrier))));

    /// <summary>The strongest of the first stations to pass a test; null if none does. A bare carrier may be a spur.</summary>
    public Station? Strongest(Func<Station, bool> isWanted)
    {
        bool Passes(Station station) => !station.IsBareCarrier && isWanted(station);
        return Run(Turn.Everything, finder => finder.IsSettled && finder.Stations.Any(Passes))
            .Where(Passes).MaxBy(station => station.SnrDb);
    }

    private IReadOnlyList<Station> Run(FrequencyRange window, Func<StationFinder, bool> isEnough)
    {
        if (Seconds <= 0)
            return [];
        long position = (source as Recording)?.Position ?? 0;
        var finder =
            new StationFinder(plan, FinderOptions.Thorough(isLive: true) with { ReadsNames = false }) { Window = window };
        bool Feed() => Read(finder, isEnough);
        if (!Feed() && source is Recording)
            finder.RepeatIfShort(() => Feed());
        finder.Finish();
        (source as Recording)?.Seek(position);
        return finder.Stations;
    }

    /// <summary>Returns whether enough was found.</summary>
    private bool Read(StationFinder finder, Func<StationFinder, bool> isEnough)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        if (source is IRadio)
            patience.CancelAfter(RadioPatience);
        using var reader = new SourceReader(source, new(source is IRadio ? null : startSeconds, Seconds) { Tell = _ => { } });
        using Engine engine = Engine.ForFinder(reader, new(source, new(), null, _ => { }), input, finder);
        double centerHz = reader.Stamp.CenterHz;
        try
        {
            engine.Run(() => isEnough(finder) || reader.Stamp.CenterHz != centerHz, patience.Token);
        }
        catch (SdrException)
        {
            // The real reading meets the same fault, and keeps what came before it.
        }
        return isEnough(finder);
    }
}
