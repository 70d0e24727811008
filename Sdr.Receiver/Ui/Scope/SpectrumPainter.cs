using System.Drawing;
using Sdr.Dsp.Spectrum;
using Sdr.Receiver.Ui.Cells;

namespace Sdr.Receiver.Ui.Scope;

/// <summary>The columns that are heard, from <paramref name="First"/> to <paramref name="Last"/>, and the tuned one.</summary>
internal readonly record struct PassbandColumns(int First, int Tuned, int Last)
{
    public static PassbandColumns None => new(-1, -1, -2);

    /// <summary>Whether there are columns enough to tell its edges from its middle.</summary>
    public bool CanBeDragged => Last - First >= 2;

    public bool Contains(int column) => column >= First && column <= Last;
}

/// <summary>Draws the spectrum as bars an eighth of a row fine, over a grid of levels and the passband.</summary>
internal static class SpectrumPainter
{
    private const string Eighths = " ▁▂▃▄▅▆▇█";

    /// <summary>The Linux console, the usual home of 16 colours, has no finer blocks than halves.</summary>
    private const string Halves = "  ▄▄▄▄███";

    /// <summary>The map's darkest part would lose the foot of the bars against the background.</summary>
    private const float FootShade = 0.24f;

    public static void Paint(Frame frame, Rectangle area, ReadOnlySpan<float> levelsDbfs, ReadOnlySpan<float> peakLevelsDbfs,
        LevelRange range, PassbandColumns passband)
    {
        if (area.Height == 0)
            return;
        (Canvas canvas, Theme theme) = frame;
        Ink ghost = theme.Plot.Faint.Fore;
        string blocks = theme.Depth == ColorDepth.Sixteen ? Halves : Eighths;

        for (int row = 0; row < area.Height; row++)
        {
            int y = area.Bottom - 1 - row;
            Ink bar = theme.Shade(float.Lerp(FootShade, 1, (row + 0.5f) / area.Height));
            bool isGridRow = GridLevelIn(row, area.Height, range) is not null;
            for (int x = 0; x < area.Width; x++)
            {
                Ink back = passband.Contains(x) ? theme.PassbandBack : theme.Plot.Text.Back;
                float filled = range.ShareOf(levelsDbfs[x]) * area.Height - row;
                float peakDbfs = peakLevelsDbfs.IsEmpty ? float.NaN : peakLevelsDbfs[x];
                float peak = Math.Min(range.ShareOf(peakDbfs) * area.Height, area.Height - 0.01f) - row;
                int eighths = EighthsOf(filled);

                // A background fills its cell in every font, where a full block may leave seams.
                if (eighths == 8 && theme.CanTint)
                    canvas.Put(x, y, ' ', new(bar, bar));
                else if (blocks[eighths] != ' ')
                    canvas.Put(x, y, blocks[eighths], new(bar, theme.CanTint && peak >= 1 ? ghost : back));
                else if (theme.CanTint && peak > 0)
                    canvas.Put(x, y, Eighths[EighthsOf(peak)], new(ghost, back));
                else if (peak is >= 0 and < 1)
                    canvas.Put(x, y, peak < 0.33f ? '_' : '─', theme.Plot.Text with { Back = back });
                else if (theme.CanTint ? x == passband.Tuned : x == passband.First || x == passband.Last)
                    canvas.Put(x, y, '│', theme.Plot.Key with { Back = back });
                else
                    canvas.Put(x, y, isGridRow && x % 2 == 0 && x > 0 ? '·' : ' ', theme.Plot.Faint with { Back = back });
            }
        }
        PaintLevels(frame, area, range);
    }

    private static int EighthsOf(float rows) => rows > 0 ? (int)Math.Min(8, rows * 8 + 0.5f) : 0;

    private static void PaintLevels(Frame frame, Rectangle area, LevelRange range)
    {
        Theme theme = frame.Theme;
        string unit = " dBFS";
        for (int row = area.Height - 1; row >= 0; row--)
        {
            if (GridLevelIn(row, area.Height, range) is not { } levelDbfs)
                continue;

            // A number is written on a bar, not cut out of it: light on its dark foot, and dark higher up.
            Span<Cell> cells = frame.Canvas.Row(area.Bottom - 1 - row);
            Style onBar = 2 * row < area.Height && theme.Depth > ColorDepth.None ? theme.Plot.Text : theme.Selected;
            string label = $"{levelDbfs:0;-0;0}{unit}";
            for (int x = 1; x < Math.Min(cells.Length, label.Length + 1); x++)
            {
                Style under = cells[x].Style;
                bool isOnBar = Eighths.IndexOf(cells[x].Text[0], StringComparison.Ordinal) > 4
                    || (under.Fore == under.Back && under != default);
                Style style = isOnBar ? onBar : theme.Plot.Dim;
                cells[x] = new(label[x - 1], style with { Back = isOnBar ? under.Fore : under.Back });
            }
            unit = "";
        }
    }

    /// <summary>The round level that a row holds, if any. The bottom row is left to the noise.</summary>
    private static double? GridLevelIn(int row, int rows, LevelRange range)
    {
        double rowDb = (range.TopDbfs - range.FloorDbfs) / (double)rows, stepDb = 10 * Math.Ceiling(1.9 * rowDb / 10);
        double topDbfs = range.FloorDbfs + (row + 1) * rowDb, levelDbfs = Math.Floor(topDbfs / stepDb + 1e-9) * stepDb;
        return row > 0 && levelDbfs > topDbfs - rowDb + 1e-6 ? levelDbfs : null;
    }
}
