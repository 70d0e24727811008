using Sdr.Receiver.Ui.Cells;
using Sdr.Receiver.Ui.Input;

namespace Sdr.Receiver.Ui.Panels;

/// <summary>Readings that belong together.</summary>
internal sealed record Card(string Title, IReadOnlyList<Reading> Readings)
{
    /// <summary>The columns of the longest value that <see cref="Reading.IsName"/>.</summary>
    public int WantedValueWidth { get; } =
        Readings.Where(reading => reading.IsName).Select(reading => Glyphs.Width(reading.Value)).DefaultIfEmpty().Max();
}

/// <summary>One labelled value.</summary>
internal sealed record Reading(string Label, string Value)
{
    /// <summary>The value of something that is not known.</summary>
    public const string Unknown = "-";

    /// <summary>The setting that the mouse changes here.</summary>
    public Control? Control { get; init; }

    /// <summary>A longer value, for where there is room.</summary>
    public string? Detail { get; init; }

    /// <summary>Whether the panel has no room for it, so that it is left to the list of all the readings.</summary>
    public bool IsOffPanel { get; init; }

    /// <summary>Whether it holds still, so that its card may take spare columns or rows to show it whole.</summary>
    public bool IsName { get; init; }

    public bool IsProblem { get; init; }

    /// <summary>Whether a small screen, which has no room for cards, shows it.</summary>
    public bool IsEssential { get; init; }

    public static Reading Of(Control control) => new(control.Name, control.Value()) { Control = control };

    public Style StyleOn(Surface surface) => IsProblem ? surface.Bad : Value is Unknown or "off" ? surface.Dim : surface.Text;
}
