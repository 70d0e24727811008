using Sdr.Dsp;
using Sdr.Dsp.Mixing;

namespace Sdr.Receiver.Stations;

/// <summary>
/// Neighbouring stations behind one down-converter, so that the work at the full sample rate is done once for them all.
/// </summary>
internal sealed class SubBand
{
    private const int PieceSamples = 32_768;

    /// <summary>Of the full rate. A wider sub-band needs filters that cost more than they save.</summary>
    private const double WidestShare = 1 / 7.0;

    /// <summary>Of the sub-band's rate, each side of its centre.</summary>
    private const double PassShare = 0.3;

    /// <summary>Keeps the sub-band's centre off any carrier, which a tuner would take for the DC spike.</summary>
    private const double OffGridHz = 1700;

    private readonly DownConverter? _downConverter;
    private readonly IqBuffer _samples = new();
    private readonly StationFile[] _stations;
    private long _nextChunk;

    private SubBand(StationFile[] stations, Band band, long firstChunk)
    {
        (_stations, _nextChunk) = (stations, firstChunk);
        if (stations.Length == 1)
            return;
        double lowHz = stations.Min(LowHz), highHz = stations.Max(HighHz), halfWidthHz = (highHz - lowHz) / 2 + OffGridHz;
        _downConverter = new(
            band.SampleRateHz, Math.Round((lowHz + highHz) / 2 + OffGridHz - band.CenterHz),
            new(halfWidthHz, halfWidthHz / PassShare, AllowsHigherRate: true));
    }

    public int StationCount => _stations.Length;

    /// <summary>
    /// Groups stations into sub-bands. One that has the DC spike in its channel stays alone, so that its tuner can remove it.
    /// </summary>
    /// <param name="stations">In any order.</param>
    /// <param name="band">Where the samples lie.</param>
    /// <param name="mayShare">False if the centre will move.</param>
    /// <param name="firstChunk">Where their audio begins.</param>
    public static IEnumerable<SubBand> Plan(IEnumerable<StationFile> stations, Band band, bool mayShare, long firstChunk)
    {
        List<List<StationFile>> groups = [];
        List<StationFile>? open = null;
        foreach (StationFile station in stations.OrderBy(LowHz))
        {
            if (!mayShare || Math.Abs(station.Tuning.FrequencyHz - band.CenterHz) < 2 * station.Tuning.HalfWidthHz)
                groups.Add([station]);
            else if (open is not null && HighHz(station) - LowHz(open[0]) <= WidestShare * band.SampleRateHz)
                open.Add(station);
            else
                groups.Add(open = [station]);
        }
        return groups.Select(group => new SubBand([.. group], band, firstChunk));
    }

    /// <summary>Demodulates every chunk that it has not yet had, up to but not including <paramref name="endChunk"/>.</summary>
    public void CatchUp(BandHistory history, long endChunk)
    {
        for (; _nextChunk < endChunk; _nextChunk++)
        {
            BandChunk chunk = history[_nextChunk];
            for (int start = 0; start < chunk.Length; start += PieceSamples)
                Process(chunk.Samples.Slice(start, Math.Min(PieceSamples, chunk.Length - start)), chunk.Band, chunk.LostSeconds);
        }
    }

    // A tuner looks beyond its channel, to measure noise and neighbours.
    private static double LowHz(StationFile station) => station.Tuning.FrequencyHz - ReachHz(station);

    private static double HighHz(StationFile station) => station.Tuning.FrequencyHz + ReachHz(station);

    private static double ReachHz(StationFile station) => station.Tuning.Settings.Mode == Mode.Wfm ? 220_000 : 30_000;

    private void Process(IqSpan samples, Band band, double lostSeconds)
    {
        if (_downConverter is not null)
        {
            IqSpan narrowed = _samples.First(_downConverter.MaxOutput(samples.Length));
            samples = narrowed[.._downConverter.Process(samples, narrowed)];
            band = new(band.CenterHz + _downConverter.OffsetHz, _downConverter.OutputRateHz);
        }
        foreach (StationFile station in _stations)
            station.Output.Process(samples, band, lostSeconds);
    }
}
