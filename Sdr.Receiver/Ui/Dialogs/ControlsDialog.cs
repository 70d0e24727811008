using System.Drawing;
using Sdr.Receiver.Ui.Input;

namespace Sdr.Receiver.Ui.Dialogs;

/// <summary>Every setting in one list, for those who have not learnt its key and for settings that have none.</summary>
internal sealed class ControlsDialog(Func<IEnumerable<Control>> read, Func<Control, string> keysOf) : ListDialog("Controls")
{
    private const int Width = 44;
    private const int ValueColumn = 16;

    public override void Press(KeyPress key)
    {
        List<Control> controls = Applicable();
        if (TryMove(key, controls.Count))
            return;
        if (key.Name is "→" or "Enter" or "Space" or "←")
            controls[Selected].Change(key.Name == "←" ? -1 : 1);
        else if (key.Name is "c" or "q")
            Close();
    }

    public override void Paint(Frame frame)
    {
        List<Control> controls = Applicable();
        Rectangle inside =
            PaintBox(frame, new(Width, controls.Count), "↑ ↓ choose · ← → change · Esc closes", up => Selected -= up);
        PaintRows(frame, inside, controls.Count, (row, line, surface) =>
        {
            Control control = controls[row];
            frame.Canvas.Write(line.Left, line.Top, control.Name, surface.Dim, line.Right);
            int end = frame.Canvas.Write(line.Left + ValueColumn, line.Top, control.Value(), surface.Text, line.Right);
            frame.Canvas.WriteRight(end + 1, line.Right, line.Top, keysOf(control), surface.Key);
            frame.OnClick(line, () => Selected = row);
            frame.OnAdjust(new(line.Left + ValueColumn, line.Top, line.Width - ValueColumn, 1), direction =>
            {
                Selected = row;
                control.Change(direction);
            });
        });
    }

    private List<Control> Applicable() => [.. read().Where(control => control.Applies())];
}
