using System.Runtime.ExceptionServices;
using Sdr.Dsp;
using Sdr.Dsp.Finding;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Stations;

/// <summary>
/// Demodulates many stations in one pass. In each round, reading the next chunk, searching the last one and demodulating each
/// sub-band run side by side on every core. No job reads what another writes, so a file gives the same bytes on every run.
/// </summary>
/// <param name="iq">The source.</param>
/// <param name="finder">Adds stations as it finds them; null for a fixed list.</param>
/// <param name="open">Opens the file of a station that was found; null if it is not wanted.</param>
/// <param name="isCenterFixed">False for a recording with retunes in it.</param>
internal sealed class ManyStationReceiver(
    IqReader iq, StationFinder? finder, Func<Station, StationFile?> open, bool isCenterFixed) : IDisposable
{
    /// <summary>Longer than it takes to find a station.</summary>
    private const double HistorySeconds = 1.2;
    private const int FinderPieceSamples = 32_768;

    private readonly BandHistory _history = new(iq, finder is null ? 0 : HistorySeconds);
    private readonly List<StationFile> _files = [];
    private readonly List<SubBand> _subBands = [];
    private int _plannedFiles;
    private IReadOnlyList<Station> _considered = [];

    public IReadOnlyList<StationFile> Files => _files;

    /// <summary>Takes a station over, to be heard from as far back as the samples are kept.</summary>
    public void Add(StationFile file) => _files.Add(file);

    /// <param name="afterRound">Called after each round and at the end, on the caller's thread.</param>
    /// <param name="stop">Ends the reading; what has been read is still demodulated.</param>
    public void Run(Action afterRound, CancellationToken stop)
    {
        for (bool hasMore = _history.Read(stop); hasMore; afterRound())
        {
            PlanNewStations();
            long end = _history.Count;
            InParallel(2 + _subBands.Count, job =>
            {
                if (job == 0)
                    Search(_history[end - 1]);
                else if (job == 1)
                    hasMore = _history.Read(stop);
                else
                    _subBands[job - 2].CatchUp(_history, end);
            });
        }
        if (_history.Count == 0)
            return;
        if (_history.Oldest == 0)
            finder?.RepeatIfShort(SearchAgain);
        finder?.Finish();
        PlanNewStations();
        InParallel(_subBands.Count, job => _subBands[job].CatchUp(_history, _history.Count));
        foreach (StationFile file in _files)
            file.Output.Finish();
        afterRound();
    }

    /// <summary>Finishes every file, even if one of them fails.</summary>
    public void Dispose()
    {
        IOException? failure = null;
        foreach (StationFile file in _files)
        {
            try
            {
                file.Dispose();
            }
            catch (IOException exception)
            {
                failure ??= exception;
            }
        }
        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);
    }

    /// <summary>Jobs are taken strictly in order, so that with the longest first the cores finish together.</summary>
    private static void InParallel(int jobs, Action<int> run)
    {
        int taken = -1;
        try
        {
            Parallel.For(0, Math.Min(jobs, Environment.ProcessorCount), _ =>
            {
                for (int job; (job = Interlocked.Increment(ref taken)) < jobs;)
                    run(job);
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    /// <summary>Whether a station already being written covers this frequency.</summary>
    private bool Covers(double frequencyHz) =>
        _files.Exists(file => Math.Abs(file.Tuning.FrequencyHz - frequencyHz) < file.Tuning.HalfWidthHz * 0.8);

    private void SearchAgain()
    {
        for (long chunk = 0; chunk < _history.Count; chunk++)
            Search(_history[chunk]);
    }

    private void Search(BandChunk chunk)
    {
        for (int start = 0; start < chunk.Length; start += FinderPieceSamples)
        {
            IqSpan piece = chunk.Samples.Slice(start, Math.Min(FinderPieceSamples, chunk.Length - start));
            finder?.Process(piece, chunk.Band, chunk.IsContinuous || start > 0);
        }
    }

    private void PlanNewStations()
    {
        if (finder is not null && finder.Stations != _considered)
        {
            _considered = finder.Stations;
            foreach (Station station in _considered)
            {
                if (!Covers(station.CarrierHz) && open(station) is { } file)
                    Add(file);
            }
        }
        if (_plannedFiles == _files.Count)
            return;
        List<StationFile> added = _files[_plannedFiles..];
        _plannedFiles = _files.Count;
        BandChunk first = _history[_history.Oldest];
        added.ForEach(file => file.Output.WriteSilence(first.StartSeconds));
        _subBands.AddRange(SubBand.Plan(added, first.Band, isCenterFixed, _history.Oldest));
        _subBands.Sort((one, other) => other.StationCount - one.StationCount);
    }
}
