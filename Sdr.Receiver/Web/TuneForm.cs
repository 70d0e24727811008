using System.Globalization;
using Microsoft.AspNetCore.WebUtilities;
using Sdr.Dsp;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Session;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Web;

/// <summary>Turns the form that is posted to <c>/tune</c> into the receiver's commands.</summary>
internal sealed class TuneForm(IReceiver receiver, BandPlan plan, StationList stations, Waterfall waterfall)
{
    private const int MostSteps = 1000;

    /// <returns>Null, or why the receiver refused.</returns>
    /// <exception cref="UsageException">The form cannot be read.</exception>
    public string? Apply(string body)
    {
        var form = QueryHelpers.ParseQuery(body.Trim()).ToDictionary(field => field.Key, field => field.Value.ToString());
        ReceiverSnapshot now = receiver.Snapshot;
        return string.Join(' ', form.Keys.Order(StringComparer.Ordinal)) switch
        {
            "frequency" => receiver.TuneByPlan(plan, Frequency()),
            "frequency mode" => receiver.Send(new ReceiverCommand.Tune(Frequency(), ModeIn(form["mode"]))),
            "mode" => receiver.Send(new ReceiverCommand.Tune(now.FrequencyHz, ModeIn(form["mode"]))),
            "step" => receiver.TuneByPlan(
                plan, plan.Step(now.FrequencyHz, (int)Math.Clamp(Number("step"), -MostSteps, MostSteps), StepHz(now))),
            "name station" => stations.Find(Number("station"), form["name"]) is { } station
                ? receiver.TuneTo(station) : "That station is no longer in the list.",
            "near reach" => TuneNear(Number("near"), Math.Abs(Number("reach")), now),
            "hold" when form["hold"] is "0" or "1" => receiver.Send(new ReceiverCommand.Hold(form["hold"] == "1")),
            _ => throw new UsageException("Send a frequency, a mode or both, as in frequency=100.3M&mode=wfm."),
        };

        double Frequency() => TypedFrequency.Parse(form["frequency"], now, plan);

        double Number(string key) =>
            double.TryParse(form[key], CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
                ? number : throw new UsageException($"'{key}' must be a number.");
    }

    private static Mode ModeIn(string name) =>
        Mode.Find(name) ?? throw new UsageException($"The mode must be one of {string.Join(", ", Mode.All)}.");

    private double StepHz(ReceiverSnapshot now) => plan.UsualStepHz(now.FrequencyHz, now.Settings.Mode);

    /// <summary>A finger is wider than a channel, so it gets the station or the signal that it covers, if there is one.</summary>
    private string? TuneNear(double touchedHz, double reachHz, ReceiverSnapshot now)
    {
        if (stations.All.MinBy(station => Math.Abs(station.FrequencyHz - touchedHz)) is KnownStation nearest
            && Math.Abs(nearest.FrequencyHz - touchedHz) <= Math.Max(reachHz, nearest.Mode.DefaultBandwidthHz / 2))
            return receiver.TuneTo(nearest);

        // A sideband's peak is not its carrier, and a broadcast's moves with the programme.
        Mode mode = now.Settings.Mode;
        bool peaksAtCarrier = mode != Mode.Usb && mode != Mode.Lsb && mode != Mode.Wfm;
        double wantedHz = (peaksAtCarrier ? waterfall.FindSignal(touchedHz - reachHz, touchedHz + reachHz) : null) ?? touchedHz;
        return receiver.TuneByPlan(plan, plan.Snap(wantedHz, plan.UsualStepHz(wantedHz, mode)));
    }
}
