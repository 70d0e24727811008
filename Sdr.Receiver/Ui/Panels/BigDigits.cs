using Sdr.Receiver.Ui.Cells;

namespace Sdr.Receiver.Ui.Panels;

/// <summary>Draws a number three rows tall, out of half blocks.</summary>
internal static class BigDigits
{
    public const int Rows = 3;

    private const string Characters = "0123456789-";
    private const int DigitWidth = 3;

    private static readonly string[] Font =
    [
        "▄▄▄ ▄▄  ▄▄▄ ▄▄▄ ▄ ▄ ▄▄▄ ▄▄▄ ▄▄▄ ▄▄▄ ▄▄▄    ",
        "█ █  █  ▄▄█ ▄▄█ █▄█ █▄▄ █▄▄   █ █▄█ █▄█ ▄▄▄",
        "█▄█ ▄█▄ █▄▄ ▄▄█   █ ▄▄█ █▄█   █ █▄█ ▄▄█    ",
    ];

    /// <summary>Draws a digit, a sign or a point, and returns the column after it.</summary>
    public static int Paint(Canvas canvas, int x, int y, char character, Style style)
    {
        int index = Characters.IndexOf(character, StringComparison.Ordinal);
        if (index < 0)
            canvas.Put(x, y + Rows - 1, '▄', style);
        for (int row = 0; row < Rows && index >= 0; row++)
            canvas.Write(x, y + row, Font[row].AsSpan(index * (DigitWidth + 1), DigitWidth), style);
        return x + (index < 0 ? 2 : DigitWidth + 1);
    }
}
