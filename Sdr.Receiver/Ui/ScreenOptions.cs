using Sdr.Hardware.Radios;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Settings;

namespace Sdr.Receiver.Ui;

/// <summary>What the screen needs besides a receiver.</summary>
/// <param name="Region">Gives the band plan, and how RDS is read.</param>
/// <param name="Settings">Where the display's settings, the volume and the last station are kept.</param>
/// <param name="Bookmarks">The listener's bookmarks.</param>
internal sealed record ScreenOptions(Region Region, SettingsStore Settings, BookmarkStore Bookmarks)
{
    public const double DefaultFramesPerSecond = 15;
    public const double MaxFramesPerSecond = 60;

    public double FramesPerSecond { get; init; } = DefaultFramesPerSecond;

    /// <summary>Lists the radios to choose from. It may be slow.</summary>
    public Func<RadioSurvey> FindRadios { get; init; } = RadioCatalog.List;
}
