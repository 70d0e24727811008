using System.Drawing;
using Sdr.Receiver.Ui.Cells;
using Sdr.Receiver.Ui.Input;

namespace Sdr.Receiver.Ui.Dialogs;

/// <summary>A list with one row selected, which is kept in view.</summary>
internal abstract class ListDialog(string title) : Dialog(title)
{
    private int _firstRow;
    private int _pageRows = 1;

    protected int Selected { get; set; }

    /// <summary>Moves the selection if the key is one for that.</summary>
    protected bool TryMove(KeyPress key, int rowCount)
    {
        int rows = RowsMovedBy(key, _pageRows);
        Selected = Math.Clamp(Selected + rows, 0, Math.Max(0, rowCount - 1));
        return rows != 0;
    }

    /// <summary>Calls <paramref name="paintRow"/> with the index, the place and the styles of each row in view.</summary>
    protected void PaintRows(Frame frame, Rectangle area, int rowCount, Action<int, Rectangle, Surface> paintRow)
    {
        _pageRows = Math.Max(1, area.Height);
        Selected = Math.Clamp(Selected, 0, Math.Max(0, rowCount - 1));
        _firstRow = Math.Clamp(Math.Clamp(_firstRow, Selected - _pageRows + 1, Selected), 0, Math.Max(0, rowCount - _pageRows));
        Style bar = frame.Theme.Selected;
        for (int row = _firstRow; row < Math.Min(rowCount, _firstRow + area.Height); row++)
        {
            Rectangle line = new(area.Left, area.Top + row - _firstRow, area.Width, 1);
            if (row == Selected)
                frame.Canvas.Fill(Rectangle.Inflate(line, 1, 0), bar);
            paintRow(row, line, row == Selected ? Surface.All(bar) : frame.Theme.Dialog);
        }
        PaintScrollBar(frame, area, _firstRow, rowCount);
    }
}
