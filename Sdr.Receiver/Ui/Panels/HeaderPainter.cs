using System.Drawing;
using Sdr.Dsp;
using Sdr.Receiver.Pipeline;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Ui.Cells;

namespace Sdr.Receiver.Ui.Panels;

/// <summary>Draws what is being heard: the frequency, the mode, the station, its level and where it comes from.</summary>
internal static class HeaderPainter
{
    private const int NarrowestDigits = 28;
    private const double MeterFloorDbfs = -90;

    public static void Paint(Frame frame, Rectangle area, Desk desk)
    {
        frame.Canvas.Fill(area, frame.Theme.Panel.Text);
        Rectangle line = new(1, area.Top, area.Width - 2, 1);
        if (area.Height < BigDigits.Rows)
        {
            int x = PaintTuning(frame, line, desk);
            int right = PaintVolume(frame, line.From(x), desk);
            PaintMeter(frame, new(x, line.Y, Math.Min(40, right - x - 2), 1), desk);
            if (++line.Y < area.Bottom)
                PaintStation(frame, line with { Width = PaintSource(frame, line, desk) - 3 }, desk);
            return;
        }

        // The digits start half a row down, so half a row of panel below them centres them.
        Style lip = frame.Theme.Plot.Text with { Fore = frame.Theme.Panel.Text.Back };
        if (area.Height == BigDigits.Rows + 1 && frame.Theme.CanTint)
            frame.Canvas.Fill(area with { Y = area.Bottom - 1, Height = 1 }, lip, '▀');
        line.Y += (area.Height - BigDigits.Rows) / 2;
        string frequency = Quantity.FormatFrequency(desk.Snapshot.FrequencyHz);
        int end = BigDigits.Paint(frame.Canvas, 2, line.Y, frequency.AsSpan(0, frequency.IndexOf(' ', StringComparison.Ordinal)),
            frame.Theme.Panel.Accent with { Emphasis = Emphasis.None });
        frame.Add(new(area with { Width = end }, _ => desk.Prompts.AskFrequency(), desk.Knob.Step));

        line = line.From(Math.Max(end, NarrowestDigits) + 3);
        PaintSource(frame, line.From(PaintTuning(frame, line, desk)), desk);
        PaintStation(frame, line with { Y = line.Y + 1 }, desk);
        line.Y += 2;
        PaintMeter(frame, line with { Width = Math.Min(64, PaintVolume(frame, line, desk) - line.X - 3) }, desk);
    }

    /// <summary>The part of a line from a column on.</summary>
    private static Rectangle From(this Rectangle line, int x) => new(x, line.Y, line.Right - x, 1);

    private static int PaintTuning(Frame frame, Rectangle line, Desk desk)
    {
        (Canvas canvas, Theme theme) = frame;
        ReceiverSnapshot now = desk.Snapshot;
        int x = canvas.Write(line.X, line.Y, Quantity.FormatFrequency(now.FrequencyHz), theme.Panel.Accent);
        frame.Add(new(line with { Width = x - line.X }, _ => desk.Prompts.AskFrequency(), desk.Knob.Step));

        int modeX = x + 2;
        x = canvas.Write(modeX, line.Y, $" {desk.Controls.Mode.Value()} ", theme.Chip);
        frame.OnAdjust(new(modeX, line.Y, x - modeX, 1), desk.Controls.Mode.Change);

        (string lamp, Style style) = desk.Signal switch
        {
            { IsSquelched: true } => ("○ squelched", theme.Panel.Dim),
            _ when now.Settings.Mode != Mode.Wfm => ("", theme.Panel.Dim),
            { HasPilot: true } when !now.Settings.Mono => ("● STEREO", theme.Panel.Good.Bold),
            _ => ("○ mono", theme.Panel.Dim),
        };
        canvas.Write(x + 2, line.Y, lamp, style);
        return x + 14;
    }

    private static void PaintStation(Frame frame, Rectangle line, Desk desk)
    {
        Surface surface = frame.Theme.Panel;
        int x = line.X;
        if (desk.StationName is { } name)
            x = frame.Canvas.Write(x, line.Y, name, surface.Strong, line.Right) + 2;
        if (desk.Signal?.Rds?.RadioText is { } text)
            frame.Canvas.Write(x, line.Y, desk.Marquee.Show(text.Trim(), line.Right - x), surface.Text, line.Right);
    }

    /// <summary>Returns the column where it starts.</summary>
    private static int PaintSource(Frame frame, Rectangle line, Desk desk)
    {
        string source = desk.Snapshot.SourceName;
        int width = Math.Min(Glyphs.Width(source), frame.Canvas.Width / 4);
        int x = frame.Canvas.WriteRight(Math.Max(line.X, line.Right - width), line.Right, line.Y, source, frame.Theme.Panel.Dim);
        if (desk.Knob.Band is not { } band)
            return x;

        string name = desk.Region.HasNarrowAirband && Airband.NameOf(desk.Snapshot.FrequencyHz) is { } channel
            ? $"{band.Name} {channel}" : band.Name;
        if (x - 3 - name.Length < line.X)
            return x;
        frame.Canvas.Put(x - 2, line.Y, '·', frame.Theme.Panel.Dim);
        return frame.Canvas.WriteRight(line.X, x - 3, line.Y, name, frame.Theme.Panel.Text);
    }

    /// <summary>Returns the column where it starts.</summary>
    private static int PaintVolume(Frame frame, Rectangle line, Desk desk)
    {
        const int Width = 13;
        if (line.Width < Width)
            return line.Right;
        Surface surface = frame.Theme.Panel;
        Style style = desk.Snapshot.IsMuted ? surface.Bad : surface.Text;
        int x = frame.Canvas.WriteRight(line.X, line.Right, line.Y, desk.Controls.Volume.Value(), style);
        frame.Canvas.WriteRight(line.X, x - 1, line.Y, "Volume", surface.Dim);
        frame.Add(new(line.From(line.Right - Width), _ => desk.Controls.Mute.Change(1), desk.Controls.Volume.Change));
        return line.Right - Width;
    }

    private static void PaintMeter(Frame frame, Rectangle line, Desk desk)
    {
        const int NumberWidth = 10;
        (Canvas canvas, Theme theme) = frame;
        int length = line.Width - NumberWidth;
        if (length < 0)
            return;

        double Place(double levelDbfs) => (1 - levelDbfs / MeterFloorDbfs) * length;
        double filled = Place(desk.Snapshot.Signal.LevelDbfs);
        for (int k = 0; k < length && desk.Signal is not null; k++)
        {
            Style lit = desk.Snapshot.IsOverloaded ? theme.Panel.Bad : theme.Panel.Good;
            canvas.Put(line.X + k, line.Y, k + 0.5 < filled ? '■' : '·', k + 0.5 < filled ? lit : theme.Panel.Faint);
        }
        if (desk.Snapshot.Settings.Squelch.LevelDbfs is { } squelchDbfs && length > 0)
            canvas.Put(line.X + (int)Math.Clamp(Place(squelchDbfs), 0, length - 1), line.Y, '│', theme.Panel.Accent);
        if (desk.Signal is { LevelDbfs: > -1000 and var levelDbfs })
            canvas.Write(line.X + length + 1, line.Y, $"{levelDbfs:0;-0;0} dBFS", theme.Panel.Text);
        frame.Add(new(line, null, desk.Controls.SquelchLevel.Change));
    }
}
