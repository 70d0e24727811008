using System.Drawing;
using Sdr.Receiver.Drawing;
using Sdr.Receiver.Stations;
using Sdr.Receiver.Ui.Cells;
using Sdr.Receiver.Ui.Navigation;

namespace Sdr.Receiver.Ui.Scope;

/// <summary>
/// Names the stations and bookmarks above the spectrum. Where names would collide, the tuned one wins, then the strongest.
/// </summary>
internal static class LabelPainter
{
    private const int LongestLabel = 14;

    public static void Paint(
        Frame frame, Rectangle area, FrequencyAxis axis, TuningKnob knob, IReadOnlyList<KnownStation> channels)
    {
        (Canvas canvas, Theme theme) = frame;
        double tunedHz = knob.FrequencyHz;
        List<Rectangle> taken = [];
        foreach (KnownStation channel in channels
            .Where(channel => channel.FrequencyHz >= axis.LowHz && channel.FrequencyHz < axis.HighHz)
            .OrderByDescending(channel => channel.Holds(tunedHz) ? double.MaxValue : channel.Station?.SnrDb ?? 0))
        {
            string label = $" {channel.Name ?? channel.ShortFrequency} ";
            int width = Math.Min(Glyphs.Width(label), Math.Min(LongestLabel, area.Width));
            int x = Math.Clamp(axis.ColumnOf(channel.FrequencyHz) - width / 2, 0, area.Width - width);
            for (int y = area.Bottom - 1; y >= area.Top; y--)
            {
                // Neighbours may share the space that pads them.
                Rectangle place = new(x, y, width - 1, 1);
                if (taken.Exists(place.IntersectsWith))
                    continue;
                taken.Add(place);
                if (channel.Holds(tunedHz))
                    canvas.Write(x, y, label, theme.Selected, x + width);
                else
                    canvas.Write(x + 1, y, label.AsSpan()[1..^1], StyleOf(channel, theme.Plot), x + width - 1);
                frame.OnClick(place, () => knob.Tune(channel));
                break;
            }
        }
    }

    private static Style StyleOf(KnownStation channel, Surface plot) =>
        channel.Station is null ? plot.Key : channel.Name is null ? plot.Dim : plot.Text;
}
