using System.Drawing;
using Sdr.Receiver.Ui.Cells;
using Sdr.Receiver.Ui.Panels;
using Sdr.Receiver.Ui.Scope;

namespace Sdr.Receiver.Ui;

/// <summary>Draws the whole screen, every frame. That is cheap; only the differences go on to the terminal.</summary>
internal sealed class ScreenPainter(ScreenState state, ColorDepth depth)
{
    private long _waterfallRows;

    public Frame Frame { get; } = new(new(depth, state.Display.Map));

    /// <summary>Returns how the waterfall has moved since the last call.</summary>
    public Scroll Paint(int width, int height)
    {
        if (Frame.Theme.Map != state.Display.Map)
            Frame.Theme = new(depth, state.Display.Map);
        Frame.Begin(width, height);
        var layout = ScreenLayout.For(width, height);

        HeaderPainter.Paint(Frame, layout.Header, state);
        PaintScope(layout);
        TransportPainter.Paint(Frame, layout.Transport, state);
        PanelPainter.Paint(Frame, layout.Panel, state);
        KeyBarPainter.Paint(Frame, layout.Keys, state.Keys);
        int noticesTop = NoticePainter.Paint(Frame, layout.Waterfall, state.Notices);
        state.Dialog?.Paint(Frame);

        // Scrolling would carry a dialog along, and it would flicker as it was put back.
        long rows = WaterfallPainter.RowCount(state.Scope.History);
        Scroll scroll = state.Dialog is null ? new(layout.Waterfall.Top, noticesTop, (int)(rows - _waterfallRows)) : default;
        _waterfallRows = rows;
        return scroll;
    }

    private void PaintScope(ScreenLayout layout)
    {
        BandScope scope = state.Scope;
        FrequencyAxis axis = scope.Axis;
        double tunedHz = state.Snapshot.FrequencyHz;
        (double lowHz, double highHz) = state.Snapshot.Signal.Passband;
        int tuned = axis.ColumnOf(tunedHz);

        // A column counts when its middle is in the passband.
        PassbandColumns passband = new(
            Math.Min(tuned, axis.ColumnOf(tunedHz + lowHz + axis.ColumnHz / 2)), tuned,
            Math.Max(tuned, axis.ColumnOf(tunedHz + highHz - axis.ColumnHz / 2)));

        Rectangle plots = Rectangle.Union(layout.Labels, layout.Waterfall);
        Frame.Add(new(plots, x => state.Knob.TuneToColumn(x, scope, state.KnownStations), state.Knob.Step));
        LabelPainter.Paint(Frame, layout.Labels, axis, state.Knob, state.KnownStations);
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
        Frame.Canvas.WriteRight(0, area.Right, area.Top, $" {state.Display.Zoom.Value()} · {columnWidth} a column ",
            Frame.Theme.Plot.Dim);
        if (state.Peak is { } peak && area.Height > 2)
        {
            Frame.Canvas.WriteRight(0, area.Right, area.Top + 1,
                $" peak {Quantity.FormatFrequency(peak.FrequencyHz)} {peak.LevelDbfs:0.0;-0.0;0.0} dBFS ", Frame.Theme.Plot.Text);
        }
    }
}
