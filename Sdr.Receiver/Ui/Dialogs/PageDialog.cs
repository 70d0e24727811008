using System.Drawing;
using Sdr.Receiver.Ui.Input;

namespace Sdr.Receiver.Ui.Dialogs;

/// <summary>Something to read, which scrolls if it is long.</summary>
/// <param name="title">What it is.</param>
/// <param name="closingKey">The key that opened it, which closes it too.</param>
internal abstract class PageDialog(string title, string closingKey) : Dialog(title)
{
    private int _pageRows = 1;

    protected int FirstRow { get; set; }

    public override void Press(KeyPress key)
    {
        if (key.Name is "Enter" or "q" || key.Name == closingKey)
            Close();
        FirstRow =
            (int)Math.Clamp((long)FirstRow + (key.Name == "Space" ? _pageRows : RowsMovedBy(key, _pageRows)), 0, int.MaxValue);
    }

    /// <summary>Draws the box for a page of this size, and settles which row comes first.</summary>
    protected Rectangle PaintPage(Frame frame, Size page)
    {
        const int WheelRows = 3;
        bool isLong = page.Height > Room(frame.Canvas).Height;
        Rectangle inside =
            PaintBox(frame, page, isLong ? "↑ ↓ for more · Esc closes" : "Esc closes", up => FirstRow -= WheelRows * up);
        _pageRows = inside.Height;
        FirstRow = Math.Clamp(FirstRow, 0, Math.Max(0, page.Height - inside.Height));
        PaintScrollBar(frame, inside, FirstRow, page.Height);
        return inside;
    }
}
