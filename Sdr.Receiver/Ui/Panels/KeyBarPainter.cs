using System.Drawing;
using Sdr.Receiver.Ui.Input;

namespace Sdr.Receiver.Ui.Panels;

/// <summary>Draws the main keys along the bottom: as many as fit, the most needed chosen first. Each can be clicked.</summary>
internal static class KeyBarPainter
{
    private const int Gap = 2;
    private const int WidestGap = 4;

    public static void Paint(Frame frame, Rectangle line, KeyTable keys)
    {
        if (line.Height == 0)
            return;
        Surface surface = frame.Theme.Dialog;
        frame.Canvas.Fill(line, surface.Text);

        int room = line.Width - 2 + Gap;
        HashSet<Binding> fitting =
            [.. keys.Bindings.Where(binding => binding.Hint is not null).OrderBy(binding => binding.Hint!.Rank)
            .Where(binding => room - Width(binding.Hint!) is >= 0 and var left && (room = left) >= 0)];
        int x = 1, gap = Math.Min(WidestGap, Gap + room / Math.Max(1, fitting.Count - 1));
        foreach (Binding binding in keys.Bindings.Where(fitting.Contains))
        {
            int start = x;
            x = frame.Canvas.Write(x, line.Y, binding.Hint!.Keys, surface.Key.Bold);
            x = frame.Canvas.Write(x + 1, line.Y, binding.Hint.Text, surface.Text);

            // Where a hint shows two keys, a click on the second one presses that.
            frame.Add(new(new(start, line.Y, x - start, 1), column =>
                binding.Act(binding.Hint.Keys.Length == 2 && column == start + 1 ? -1 : 1), null));
            x += gap;
        }
    }

    private static int Width(Hint hint) => hint.Keys.Length + 1 + hint.Text.Length + Gap;
}
