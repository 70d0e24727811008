using Sdr.Dsp;
using Sdr.Dsp.Finding;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Pipeline;

namespace Sdr.Receiver.Stations;

/// <summary>An engine's station finder, as an observer of its samples.</summary>
internal sealed class StationMonitor(StationFinder finder) : IBandObserver
{
    /// <summary>Finds and names the FM stations in the span while one of them is heard, on a few per cent of a core.</summary>
    public StationMonitor(Region region)
        : this(new StationFinder(
            region.BandPlan, new(ProbedSamplesPerSecond: 20e6, SurveySeconds: 0.5, FindsNarrow: false, FollowsChanges: true)))
    {
    }

    /// <summary>
    /// In rising frequency, those of earlier spans included. Safe on any thread, and a new list only after a change.
    /// </summary>
    public IReadOnlyList<Station> Stations => finder.Stations;

    public void Observe(IqSpan samples, Band band, bool isContinuous) => finder.Process(samples, band, isContinuous);
}
