using System.Drawing;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Ui.Input;
using Sdr.Receiver.Ui.Panels;

namespace Sdr.Receiver.Ui.Dialogs;

/// <summary>The recent calls, the latest first, to replay.</summary>
internal sealed class CallsDialog(ScreenState state) : ListDialog("Recent calls")
{
    private const int Width = 64;
    private const int FewestRows = 8;

    private IReadOnlyList<RecentCall> _calls = [];

    public override void Press(KeyPress key)
    {
        if (TryMove(key, _calls.Count))
            return;
        if (key.Name is "Enter" or "P" && _calls.ElementAtOrDefault(Selected) is { } chosen)
            state.Watch.Replay(chosen.Call);
        else if (key.Name is "j" or "q")
            Close();
    }

    public override void Paint(Frame frame)
    {
        Refresh();
        Rectangle inside = PaintBox(
            frame, new(Width, Math.Max(FewestRows, _calls.Count)), "Enter replays · Esc closes", up => Selected -= up);
        if (_calls.Count == 0)
        {
            string why = state.Snapshot.Watch is null ? "Scan, or start with --watch, to collect calls." : "None yet.";
            frame.Canvas.Write(inside.Left, inside.Top, why, frame.Theme.Dialog.Dim, inside.Right);
        }
        PaintRows(frame, inside, _calls.Count, (row, line, surface) =>
            WatchPainter.PaintCall(frame, line, _calls[row].Call, surface, state.Watch));
    }

    /// <summary>The selection stays on its call while newer ones push it down.</summary>
    private void Refresh()
    {
        RecentCall? selected = _calls.ElementAtOrDefault(Selected);
        _calls = state.Snapshot.Watch?.Recent ?? [];
        if (selected is not null)
            Selected = _calls.TakeWhile(call => !ReferenceEquals(call, selected)).Count();
    }
}
