using Sdr.Dsp;
using Sdr.Dsp.Finding;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Session;

namespace Sdr.Receiver.Ui.Navigation;

/// <summary>
/// Goes to the next station, as a car radio does. Inside the captured span that is instant. Beyond it the
/// radio moves along the band a span at a time, silently, and waits in each for stations to be found. A
/// survey does the same over the whole band without stopping.
/// </summary>
internal sealed class StationSeeker(IReceiver receiver, TuningKnob knob, Func<IReadOnlyList<Station>> readStations, Toasts toasts)
{
    /// <summary>How far from the centre the next hop aims, which leaves neighbouring spans overlapping a little.</summary>
    private const double HopShare = 0.8;

    private const double FindSeconds = 1;
    private const double NameSeconds = 3.5;

    private Search? _search;

    public bool IsRunning => _search is not null;

    /// <summary>Whether this is the FM band, it reaches beyond the captured span, and a radio can go there.</summary>
    public bool CanSurvey => receiver.Snapshot is { Radio: not null, Timeline.IsLive: true, Band: var span }
        && knob.Band is { } band && band.Mode == Mode.Wfm
        && Math.Max(band.HighHz - span.CenterHz, span.CenterHz - band.LowHz) > Band.UsableShare * span.SampleRateHz;

    public string? Status =>
        _search is null ? null : $"{(_search.IsSurvey ? "Searching all of" : "Seeking in")} {_search.Band.Name} · Esc stops";

    public void Next(int direction)
    {
        if (_search is { IsSurvey: false } && _search.Direction == direction)
            return;
        Stop(returnsHome: true);
        if (FirstInView(knob.FrequencyHz, direction) is { } station)
            TuneTo(station);
        else if (CanSurvey)
            Start(direction, isSurvey: false);
        else if (FirstInView(-direction * double.MaxValue, direction) is { } wrapped)
            TuneTo(wrapped);
        else
            toasts.Echo("No station has been found here.");
    }

    public void Survey()
    {
        Stop(returnsHome: true);
        Start(1, isSurvey: true);
    }

    public void Poll(double elapsedSeconds)
    {
        if (_search is not { } search)
            return;
        if (knob.FrequencyHz != search.AimedHz)
        {
            Stop(returnsHome: false);
            return;
        }
        ReceiverSnapshot now = receiver.Snapshot;
        search.WaitedSeconds += now.SignalFrequencyHz == now.FrequencyHz ? elapsedSeconds : 0;
        if (search.WaitedSeconds < FindSeconds)
            return;

        if (!search.IsSurvey && FirstInView(search.FromHz, search.Direction) is { } station)
        {
            TuneTo(station);
            Stop(returnsHome: false);
        }
        else if (!search.IsSurvey || search.WaitedSeconds >= NameSeconds || InView().All(found => found.Name is not null))
        {
            Hop(search);
        }
    }

    public void Stop(bool returnsHome)
    {
        if (_search is not { } search)
            return;
        _search = null;
        if (returnsHome)
            receiver.Send(new ReceiverCommand.Tune(search.HomeHz));
        receiver.Send(new ReceiverCommand.SetMuted(search.WasMuted));
    }

    private void Start(int direction, bool isSurvey)
    {
        _search = new(knob.Band!, direction, isSurvey, knob.FrequencyHz, receiver.Snapshot.IsMuted) { FromHz = knob.FrequencyHz };
        receiver.Send(new ReceiverCommand.SetMuted(true));
        Hop(_search);
    }

    private void Hop(Search search)
    {
        Band span = receiver.Snapshot.Band;
        int direction = search.Direction;
        (double startHz, double endHz) = direction > 0
            ? (search.Band.LowHz, search.Band.HighHz) : (search.Band.HighHz, search.Band.LowHz);
        double reachHz = span.CenterHz + direction * Band.UsableShare * span.SampleRateHz;
        if (search.HasWrapped && (reachHz - search.HomeHz) * direction >= 0)
        {
            Stop(returnsHome: true);
            if (!search.IsSurvey)
                toasts.Echo($"No other station was found in {search.Band.Name}.");
            return;
        }

        search.AimedHz = Math.Clamp(Math.Round(span.CenterHz + direction * HopShare * span.SampleRateHz), search.Band.LowHz,
            search.Band.HighHz);
        if ((reachHz - endHz) * direction >= 0 || knob.FrequencyHz == endHz)
            (search.AimedHz, search.FromHz, search.HasWrapped) = (startHz, -direction * double.MaxValue, true);
        search.WaitedSeconds = 0;
        if (!toasts.Check(receiver.Send(new ReceiverCommand.Tune(search.AimedHz))))
            Stop(returnsHome: true);
    }

    private IEnumerable<Station> InView()
    {
        Band span = receiver.Snapshot.Band;
        return readStations().Where(station => station.FrequencyHz > span.LowHz && station.FrequencyHz < span.HighHz);
    }

    private Station? FirstInView(double fromHz, int direction) => InView()
        .Where(station => (station.FrequencyHz - fromHz) * direction > station.Mode.DefaultBandwidthHz / 8)
        .MinBy(station => station.FrequencyHz * direction);

    private void TuneTo(Station station) => knob.Tune(new(station.FrequencyHz, station.Mode, station, null));

    private sealed record Search(NamedBand Band, int Direction, bool IsSurvey, double HomeHz, bool WasMuted)
    {
        /// <summary>Stations beyond this frequency count.</summary>
        public double FromHz { get; set; }

        public double AimedHz { get; set; }

        public double WaitedSeconds { get; set; }

        public bool HasWrapped { get; set; }
    }
}
