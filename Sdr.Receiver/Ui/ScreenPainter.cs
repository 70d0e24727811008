using System.Drawing;
using Sdr.Receiver.Ui.Cells;
using Sdr.Receiver.Ui.Panels;
using Sdr.Receiver.Ui.Scope;

namespace Sdr.Receiver.Ui;

/// <summary>Draws the whole screen, every frame. That is cheap; only the differences go on to the terminal.</summary>
internal sealed class ScreenPainter(Desk desk, ColorDepth depth)
{
    private long _waterfallRows;

    public Frame Frame { get; } = new(new(depth, desk.Display.Map));

    /// <summary>Returns how the waterfall has moved since the last call.</summary>
    public Scroll Paint(int width, int height)
    {
        if (Frame.Theme.Map != desk.Display.Map)
            Frame.Theme = new(depth, desk.Display.Map);
        Frame.Begin(width, height);
        var layout = ScreenLayout.For(width, height);

        HeaderPainter.Paint(Frame, layout.Header, desk);
        PaintScope(layout);
        TransportPainter.Paint(Frame, layout.Transport, desk);
        PanelPainter.Paint(Frame, layout.Panel, desk);
        KeyBarPainter.Paint(Frame, layout.Keys, desk.Keys);
        int noticesTop = NoticePainter.Paint(Frame, layout.Waterfall, desk.Notices);
        desk.Dialog?.Paint(Frame);

        // Scrolling would carry a dialog along, and it would flicker as it was put back.
        long rows = WaterfallPainter.RowCount(desk.Scope.History);
        Scroll scroll = desk.Dialog is null ? new(layout.Waterfall.Top, noticesTop, (int)(rows - _waterfallRows)) : default;
        _waterfallRows = rows;
        return scroll;
    }

    private void PaintScope(ScreenLayout layout)
    {
        BandScope scope = desk.Scope;
        FrequencyAxis axis = scope.Axis;
        double tunedHz = desk.Snapshot.FrequencyHz;
        (double lowHz, double highHz) = desk.Snapshot.Signal.Passband;
        int tuned = axis.ColumnOf(tunedHz);

        // A column counts when its middle is in the passband.
        PassbandColumns passband = new(
            Math.Min(tuned, axis.ColumnOf(tunedHz + lowHz + axis.ColumnHz / 2)), tuned,
            Math.Max(tuned, axis.ColumnOf(tunedHz + highHz - axis.ColumnHz / 2)));

        Rectangle plots = Rectangle.Union(layout.Labels, layout.Waterfall);
        Frame.Add(new(plots, x => desk.Knob.TuneToColumn(x, scope, desk.Channels), desk.Knob.Step));
        LabelPainter.Paint(Frame, layout.Labels, axis, desk.Knob, desk.Channels);
        SpectrumPainter.Paint(Frame, layout.Spectrum, scope, passband);
        AxisPainter.Paint(Frame, layout.Axis, axis, passband);
        WaterfallPainter.Paint(Frame, layout.Waterfall, scope);
        if (scope.Zoom > 0 && layout.Spectrum.Height > 0)
            PaintZoom(layout.Spectrum, axis);
    }

    /// <summary>The read-outs keep to the corners, away from the tuned signal in the middle.</summary>
    private void PaintZoom(Rectangle area, FrequencyAxis axis)
    {
        double grainHz = Math.Pow(10, Math.Floor(Math.Log10(axis.ColumnHz)) - 1);
        string columnWidth = Quantity.FormatHertz(Math.Round(axis.ColumnHz / grainHz) * grainHz);
        Frame.Canvas.WriteRight(0, area.Right, area.Top, $" {desk.Display.Zoom.Value()} · {columnWidth} a column ",
            Frame.Theme.Plot.Dim);
        if (desk.Peak is { } peak && area.Height > 2)
        {
            Frame.Canvas.WriteRight(0, area.Right, area.Top + 1,
                $" peak {Quantity.FormatFrequency(peak.FrequencyHz)} {peak.LevelDbfs:0.0;-0.0;0.0} dBFS ", Frame.Theme.Plot.Text);
        }
    }
}
