using System.Drawing;
using Sdr.Receiver.Drawing;
using Sdr.Receiver.Ui.Cells;
using Sdr.Receiver.Ui.Input;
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
        var layout = ScreenLayout.For(width, height, state.Audio.IsShown);

        HeaderPainter.Paint(Frame, layout.Header, state);
        PaintScope(layout);
        AudioPainter.Paint(Frame, layout.Audio, state.Audio);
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

        // A column counts when its middle is in the passband. One that is narrower than that takes the tuned column.
        PassbandColumns passband = new(
            axis.ColumnOf(tunedHz + lowHz + axis.ColumnHz / 2), tuned, axis.ColumnOf(tunedHz + highHz - axis.ColumnHz / 2));
        if (passband.Last < passband.First)
            passband = new(tuned, tuned, tuned);

        Rectangle plots = Rectangle.Union(layout.Labels, layout.Waterfall);
        Hotspot tuning = new(plots, x => state.Knob.TuneToColumn(x, scope, state.KnownStations), state.Knob.Step);
        Frame.Add(tuning);
        if (passband.CanBeDragged)
            AddFilterHandles(tuning with { Area = Rectangle.Union(layout.Spectrum, layout.Axis) }, passband);
        LabelPainter.Paint(Frame, layout.Labels, axis, state.Knob, state.KnownStations);
        SpectrumPainter.Paint(Frame, layout.Spectrum, scope.LevelsDbfs, scope.PeakLevelsDbfs, scope.Range, passband);
        AxisPainter.Paint(Frame, layout.Axis, axis, passband);
        WaterfallPainter.Paint(Frame, layout.Waterfall, scope);
        if (scope.Zoom > 0 && layout.Spectrum.Height > 0)
            PaintZoom(layout.Spectrum, axis);
    }

    /// <summary>An edge can be caught a column outside too. A click that does not move tunes, as it does elsewhere.</summary>
    private void AddFilterHandles(Hotspot plot, PassbandColumns passband)
    {
        void Add(FilterHandle handle, int first, int last) => Frame.Add(plot with
        {
            Area = plot.Area with { X = first, Width = last - first + 1 },
            Grab = () => state.Controls.Filter.Grab(handle, state.Scope.Axis.ColumnHz),
        });

        if (state.Snapshot.Settings.CanShift)
            Add(FilterHandle.Middle, passband.First, passband.Last);
        Add(FilterHandle.LowerEdge, passband.First - 1, passband.First);
        Add(FilterHandle.UpperEdge, passband.Last, passband.Last + 1);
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
