using System.Drawing;
using Sdr.Receiver.Ui.Cells;

namespace Sdr.Receiver.Ui.Scope;

/// <summary>Draws the spectrum of the audio or the multiplex: a title line, the bars and an axis.</summary>
internal static class AudioPainter
{
    private static readonly (string Name, double FrequencyHz)[] MultiplexParts =
        [("L+R", 12e3), ("pilot", 19e3), ("L-R", 38e3), ("RDS", 57e3)];

    public static void Paint(Frame frame, Rectangle area, AudioScope scope)
    {
        if (area.Height < 3)
            return;
        (Canvas canvas, Theme theme) = frame;
        canvas.Fill(area with { Height = 1 }, theme.Panel.Faint, '─');
        canvas.Write(0, area.Top, scope.ShowsMultiplex ? " MULTIPLEX " : " AUDIO ", theme.Panel.Dim.Bold);
        foreach ((string name, double frequencyHz) in scope.ShowsMultiplex ? MultiplexParts : [])
            canvas.Write(scope.Axis.ColumnOf(frequencyHz) - name.Length / 2 - 1, area.Top, $" {name} ", theme.Panel.Text);
        canvas.WriteRight(0, area.Right, area.Top, " U ", theme.Panel.Key);

        Rectangle bars = Rectangle.Inflate(area, 0, -1);
        SpectrumPainter.Paint(frame, bars, scope.LevelsDbfs, [], AudioScope.Range, PassbandColumns.None);
        AxisPainter.Paint(frame, area with { Y = bars.Bottom, Height = 1 }, scope.Axis, PassbandColumns.None);
        frame.OnClick(area, () => scope.Choice.Change(1));
    }
}
