using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Reception;

/// <summary>Times a tour's turns in samples, so that a slow computer or a fast source changes nothing.</summary>
internal sealed class TurnTimer(Action<Notice> tell)
{
    /// <summary>Longer than every backlog between a radio and the engine together.</summary>
    private const double LongestRetuneSeconds = 30;

    private Tour? _tour;
    private double _waitedSeconds, _stayedSeconds;

    /// <summary>Counts a block. Returns whether the turn is over.</summary>
    /// <param name="block">The samples, which the rule's owner has had.</param>
    /// <param name="tour">Null while there is none, or it is held.</param>
    /// <param name="rule">Says how long to stay.</param>
    public bool Count(in IqBlock block, Tour? tour, IDwellRule? rule)
    {
        if (!ReferenceEquals(tour, _tour))
            _waitedSeconds = _stayedSeconds = 0;
        _tour = tour;
        if (tour is null || rule is null)
            return false;
        if (!tour.Turn.IsReachedIn(block.Band))
            return HasWaitedInVain(block.Seconds, tour);
        if (_stayedSeconds == 0)
            rule.Arrive(tour.Turn);
        _stayedSeconds += block.Seconds;
        return !tour.StaysPut && !rule.Stays(tour.Turn, _stayedSeconds);
    }

    private bool HasWaitedInVain(double seconds, Tour tour)
    {
        _waitedSeconds += seconds;
        if (_waitedSeconds <= LongestRetuneSeconds)
            return false;
        tell(new($"The radio would not tune to {Quantity.FormatHertz(tour.Turn.CenterHz!.Value)}.", IsProblem: true));
        return true;
    }
}
