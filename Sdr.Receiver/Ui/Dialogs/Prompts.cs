using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Ui.Navigation;

namespace Sdr.Receiver.Ui.Dialogs;

/// <summary>The questions that the screen asks, and what it does with the answers.</summary>
internal sealed class Prompts(Desk desk)
{
    private BandPlan Plan => desk.Region.BandPlan;

    public void AskFrequency() =>
        desk.Open(new Prompt("Frequency", "", text => text.Length > 0 ? desk.Knob.TuneTo(Read(text)) : null)
        {
            Advice = "Such as 100.3, 145.5M or 1008k.",
            Preview = text => $"{Quantity.FormatFrequency(Read(text))}  {Plan.BandAt(Read(text))?.Name}",
        });

    /// <summary>Bookmarks what is being heard. A bookmark that is there already takes the new name and settings.</summary>
    public void AskBookmarkName()
    {
        var preset = Preset.Of(desk.Snapshot);
        Bookmark? before = desk.Tuned?.Bookmark is { } near && near.Preset.FrequencyHz == preset.FrequencyHz ? near : null;
        string place = Quantity.FormatHertz(preset.FrequencyHz);
        desk.Open(new Prompt($"Bookmark {place}", desk.StationName ?? place, name =>
        {
            string? problem = before is null
                ? desk.Bookmarks.Add(new(name, preset))
                : desk.Bookmarks.Replace(before, before with { Name = name, Preset = preset });
            if (problem is null)
                desk.Toasts.Echo($"Bookmarked {name}. Press s for the list.");
            return problem;
        })
        { Advice = "Its name. The mode and bandwidth are kept with it." });
    }

    public void AskNewName(Bookmark bookmark) => desk.Open(
        new Prompt("Rename", bookmark.Name, name => desk.Bookmarks.Replace(bookmark, bookmark with { Name = name }))
        {
            Advice = $"The bookmark on {Quantity.FormatHertz(bookmark.Preset.FrequencyHz)}.",
        });

    public void AskScanRange()
    {
        Band span = desk.Snapshot.Band;
        (double lowHz, double highHz) = desk.Knob.Band is { } band ? (band.LowHz, band.HighHz) : (span.LowHz, span.HighHz);
        desk.Open(new Prompt("Scan a range", $"{Quantity.FormatArgument(lowHz)} to {Quantity.FormatArgument(highHz)}", StartScan)
        {
            Advice = "Such as 144M to 146M. In this band, the step and mode in use apply.",
        });
    }

    /// <summary>A range in another band is scanned in that band's mode and step.</summary>
    private string? StartScan(string text)
    {
        (double lowHz, double highHz) = TypedFrequency.ParseRange(text, desk.Snapshot, Plan);
        double middleHz = (lowHz + highHz) / 2;
        if (Plan.BandAt(middleHz) != desk.Knob.Band)
            desk.Knob.TuneTo(Plan.Snap(middleHz));
        return desk.Scanner.StartRange(lowHz, highHz, desk.Knob.StepHz);
    }

    private double Read(string text) => TypedFrequency.Parse(text, desk.Snapshot, Plan);
}
