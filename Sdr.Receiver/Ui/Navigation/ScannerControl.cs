using Sdr.Receiver.Bands;
using Sdr.Receiver.Session;
using Sdr.Receiver.Settings;

namespace Sdr.Receiver.Ui.Navigation;

/// <summary>Starts, polls and stops the channel scanner, and says what it is doing.</summary>
internal sealed class ScannerControl(IReceiver receiver, BookmarkStore bookmarks, BandPlan plan, Toasts toasts)
{
    private ChannelScanner? _scanner;

    public bool IsRunning => _scanner is not null;

    public string? Status => _scanner is null ? null
        : (_scanner.State == ScannerState.Listening
            ? "Scanner stopped on a signal" : $"Scanning {_scanner.ChannelCount} channels")
            + " · n skips · L locks out · Esc stops";

    public void ToggleBookmarks()
    {
        if (IsRunning)
            Stop();
        else
            _scanner = ChannelScanner.OverBookmarks(receiver, bookmarks, TimeProvider.System);
    }

    /// <summary>Returns null, or why the range cannot be scanned.</summary>
    public string? StartRange(double lowHz, double highHz, double? stepHz)
    {
        Stop();
        var scanner = ChannelScanner.OverRange(receiver, plan, lowHz, highHz, stepHz, TimeProvider.System);
        _scanner = scanner.Problem is null ? scanner : null;
        return scanner.Problem;
    }

    public void Skip() => _scanner?.Skip();

    /// <summary>While scanning it locks the channel out. Otherwise it locks out the tuned bookmark, or lets it back in.</summary>
    public void LockOut(Bookmark? tuned)
    {
        if (_scanner is not null)
            toasts.Check(_scanner.LockOut());
        else if (tuned is null)
            toasts.Echo("Only a bookmark, or a channel that is being scanned, can be locked out.");
        else if (toasts.Check(bookmarks.Replace(tuned, tuned with { IsLockedOut = !tuned.IsLockedOut })))
            toasts.Echo(tuned.IsLockedOut ? "The scanner will stop here again." : "The scanner will pass this bookmark by.");
    }

    public void Poll()
    {
        _scanner?.Poll();
        if (_scanner is not { State: ScannerState.Stopped })
            return;
        toasts.Check(_scanner.Problem);
        _scanner = null;
    }

    public void Stop()
    {
        _scanner?.Stop();
        _scanner = null;
    }
}
