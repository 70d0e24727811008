using Sdr.Dsp;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Session;
using Sdr.Receiver.Settings;

namespace Sdr.Receiver.Ui.Dialogs;

/// <summary>The questions that the screen asks, and what it does with the answers.</summary>
internal sealed class Prompts(ScreenState state)
{
    private BandPlan Plan => state.Region.BandPlan;

    public void AskFrequency() =>
        state.Open(new Prompt("Frequency", "", text => text.Length > 0 ? state.Knob.TuneTo(Read(text)) : null)
        {
            Advice = "Such as 100.3, 145.5M or 1008k.",
            Preview = text => $"{Quantity.FormatFrequency(Read(text))}  {Plan.BandAt(Read(text))?.Name}",
        });

    /// <summary>Bookmarks what is being heard. A bookmark that is there already takes the new name and settings.</summary>
    public void AskBookmarkName()
    {
        var preset = state.Snapshot.ToPreset();
        Bookmark? before = state.Tuned?.Bookmark is { } near && near.Preset.FrequencyHz == preset.FrequencyHz ? near : null;
        string place = Quantity.FormatHertz(preset.FrequencyHz);
        state.Open(new Prompt($"Bookmark {place}", state.StationName ?? place, name =>
        {
            string? problem = before is null
                ? state.Bookmarks.Add(new(name, preset))
                : state.Bookmarks.Replace(before, before with { Name = name, Preset = preset });
            if (problem is null)
                state.Toasts.Echo($"Bookmarked {name}. Press s for the list.");
            return problem;
        })
        { Advice = "Its name. The mode and bandwidth are kept with it." });
    }

    public void AskNewName(Bookmark bookmark) => state.Open(
        new Prompt("Rename", bookmark.Name, name => state.Bookmarks.Replace(bookmark, bookmark with { Name = name }))
        {
            Advice = $"The bookmark on {Quantity.FormatHertz(bookmark.Preset.FrequencyHz)}.",
        });

    public void AskScanRange()
    {
        Band span = state.Snapshot.Band;
        (double lowHz, double highHz) = state.Knob.Band is { } band ? (band.LowHz, band.HighHz) : (span.LowHz, span.HighHz);
        state.Open(new Prompt("Scan a range", $"{Quantity.FormatArgument(lowHz)} to {Quantity.FormatArgument(highHz)}", StartScan)
        {
            Advice = "Such as 144M to 146M. In this band, the step and mode in use apply.",
        });
    }

    /// <summary>A range in another band is scanned in that band's mode and step.</summary>
    private string? StartScan(string text)
    {
        (double lowHz, double highHz) = TypedFrequency.ParseRange(text, state.Snapshot, Plan);
        double middleHz = (lowHz + highHz) / 2;
        if (Plan.BandAt(middleHz) != state.Knob.Band)
            state.Knob.TuneTo(Plan.Snap(middleHz));
        return state.Scanner.StartRange(lowHz, highHz, state.Knob.StepHz);
    }

    private double Read(string text) => TypedFrequency.Parse(text, state.Snapshot, Plan);
}
