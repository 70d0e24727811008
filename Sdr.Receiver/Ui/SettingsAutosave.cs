using Sdr.Receiver.Session;
using Sdr.Receiver.Settings;

namespace Sdr.Receiver.Ui;

/// <summary>
/// Saves each change of station, volume or display as soon as it has settled, so a held key is one write and not thirty.
/// </summary>
internal sealed class SettingsAutosave(ScreenOptions options, Toasts toasts)
{
    private const double SettleSeconds = 0.3;

    private (Preferences Preferences, Preset? Station, string? SourceKind)? _latest;
    private double? _unsavedSeconds;
    private string? _problem = options.Settings.Problem;

    public void Update(ReceiverSnapshot now, Preferences display, double elapsedSeconds)
    {
        (Preferences, Preset?, string?) latest = (display with { VolumeDb = now.VolumeDb }, now.LastStation, now.Setup?.Kind);
        _unsavedSeconds = latest == _latest ? _unsavedSeconds + elapsedSeconds : 0;
        _latest = latest;
        if (_unsavedSeconds >= SettleSeconds)
            Flush();
    }

    public void Flush()
    {
        if (_unsavedSeconds is null || _latest is not var (preferences, station, kind))
            return;
        _unsavedSeconds = null;
        string? problem = options.Settings.Save(preferences)
            ?? (kind is null || station is null ? null : options.Settings.SaveLastStation(kind, station));

        // A file that cannot be written is worth saying once, not at every step of the dial.
        if (problem != _problem)
            toasts.Check(_problem = problem);
    }
}
