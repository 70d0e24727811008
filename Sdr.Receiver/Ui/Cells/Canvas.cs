using System.Drawing;

namespace Sdr.Receiver.Ui.Cells;

/// <summary>
/// A grid of cells to draw a frame in. Drawing outside it does nothing, and text is always shown as plain text.
/// </summary>
internal sealed class Canvas
{
    private Cell[] _cells = [];

    public int Width { get; private set; }

    public int Height { get; private set; }

    public Rectangle Bounds => new(0, 0, Width, Height);

    /// <summary>Changes the size, and leaves the contents undefined.</summary>
    public void Resize(int width, int height)
    {
        (Width, Height) = (Math.Max(0, width), Math.Max(0, height));
        if (Width * Height > _cells.Length)
            _cells = new Cell[Width * Height];
    }

    public Span<Cell> Row(int y) => _cells.AsSpan(y * Width, Width);

    public void Clear(Style style) => _cells.AsSpan(0, Width * Height).Fill(new(' ', style));

    public void Fill(Rectangle area, Style style, char character = ' ')
    {
        area.Intersect(Bounds);
        for (int y = area.Top; y < area.Bottom && area.Width > 0; y++)
        {
            // Only the ends can cut a wide character in half.
            Put(area.Left, y, character, style);
            Put(area.Right - 1, y, character, style);
            Row(y).Slice(area.Left, area.Width).Fill(new(character, style));
        }
    }

    public void Put(int x, int y, char character, Style style) => Put(x, y, new Cell(character, style));

    /// <summary>Writes one line, ending it with an ellipsis if it would pass <paramref name="right"/>.</summary>
    /// <returns>The column after the text.</returns>
    public int Write(int x, int y, ReadOnlySpan<char> text, Style style, int right = int.MaxValue)
    {
        right = Math.Min(right, Width);
        while (!text.IsEmpty && x < right)
        {
            (string glyph, int columns) = Glyphs.Take(ref text);
            if (x + columns > (text.IsEmpty ? right : right - 1))
            {
                Put(x, y, '…', style);
                return x + 1;
            }
            if (x >= 0)
                Put(x, y, new Cell(glyph, style), columns);
            x += columns;
        }
        return x;
    }

    /// <summary>
    /// Writes one line so that it ends at <paramref name="right"/>, and starts no earlier than <paramref name="left"/>.
    /// </summary>
    /// <returns>The column where it starts.</returns>
    public int WriteRight(int left, int right, int y, ReadOnlySpan<char> text, Style style)
    {
        int x = Math.Max(left, right - Glyphs.Width(text));
        Write(x, y, text, style, right);
        return x;
    }

    private void Put(int x, int y, Cell cell, int columns = 1)
    {
        if ((uint)x >= Width || (uint)y >= Height)
            return;

        // Half a wide character cannot be shown, so covering one half blanks the other.
        Span<Cell> row = Row(y);
        if (row[x].IsEmpty)
            row[x - 1] = new(' ', row[x - 1].Style);
        if (x + columns < Width && row[x + columns].IsEmpty)
            row[x + columns] = new(' ', row[x + columns].Style);
        row[x] = cell;
        if (columns > 1)
            row[x + 1] = new("", cell.Style);
    }
}
