using System.Drawing;

namespace Sdr.Receiver.Ui;

/// <summary>
/// Shares the rows out, top to bottom. Every part spans the whole width, so the spectrum lines up with the waterfall and the
/// terminal can scroll the waterfall. A small terminal gives parts no rows at all, the least needed first.
/// </summary>
internal sealed record ScreenLayout(
    Rectangle Header, Rectangle Labels, Rectangle Spectrum, Rectangle Axis, Rectangle Waterfall,
    Rectangle Audio, Rectangle Transport, Rectangle Panel, Rectangle Keys)
{
    public static ScreenLayout For(int width, int height, bool showsAudio = false)
    {
        int header = height switch { >= 50 when width >= 100 => 5, >= 36 when width >= 100 => 4, >= 5 => 2, _ => 1 };
        int keys = height >= 3 ? 1 : 0, transport = height >= 10 ? 1 : 0;
        int panel = height switch { >= 50 when width >= 72 => 9, >= 34 when width >= 72 => 8, >= 18 => 2, _ => 0 };
        int labels = height switch { >= 44 => 2, >= 12 => 1, _ => 0 };
        int axis = height switch { >= 30 => 2, >= 7 => 1, _ => 0 };
        int plots = Math.Max(0, height - header - keys - transport - panel - labels - axis);
        int spectrum = plots * 3 / 8, audio = showsAudio ? Math.Min(14, (plots - spectrum) * 2 / 3) : 0;

        int y = 0;
        Rectangle Next(int rows) => new(0, (y += rows) - rows, width, rows);
        return new(Next(header), Next(labels), Next(spectrum), Next(axis), Next(plots - spectrum - audio), Next(audio),
            Next(transport), Next(panel), Next(keys));
    }
}
