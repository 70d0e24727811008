using System.Drawing;
using Sdr.Receiver.Ui.Cells;

namespace Sdr.Receiver.Ui.Panels;

/// <summary>Draws notices over the oldest part of the waterfall, the first at the bottom.</summary>
internal static class NoticePainter
{
    /// <summary>Returns the first row that it covers.</summary>
    public static int Paint(Frame frame, Rectangle area, IEnumerable<Notice> notices)
    {
        int top = area.Bottom;
        foreach (Notice notice in notices)
        {
            List<string> lines = Glyphs.Wrap(notice.Text, area.Width - 4);
            int rows = Math.Min(lines.Count, top - area.Top);
            if (rows == 0)
                continue;

            top -= rows;
            Style style = notice.IsProblem ? frame.Theme.Alarm : frame.Theme.Note;
            frame.Canvas.Fill(new(1, top, lines.Max(line => Glyphs.Width(line)) + 2, rows), style);
            for (int row = 0; row < rows; row++)
                frame.Canvas.Write(2, top + row, lines[row], style);
        }
        return top;
    }
}
