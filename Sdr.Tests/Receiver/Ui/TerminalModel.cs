using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Sdr.Receiver.Drawing;
using Sdr.Receiver.Ui.Cells;

namespace Sdr.Tests.Receiver.Ui;

/// <summary>A terminal after ECMA-48, with just the codes that a frame may use. Any other control code fails the test.</summary>
internal sealed partial class TerminalModel
{
    private readonly Cell[][] _rows;
    private (int X, int Y) _cursor;
    private (int Top, int Bottom) _region;
    private Style _pen;

    public TerminalModel(int width, int height)
    {
        _rows = [.. Enumerable.Range(0, height).Select(_ => BlankRow(width))];
        _region = (0, height - 1);
    }

    public IReadOnlyList<Cell[]> Rows => _rows;

    public string[] Lines => [.. _rows.Select(row => string.Concat(row.Select(cell => cell.Text)))];

    public string Text => string.Join('\n', Lines);

    public void Feed(ReadOnlyMemory<byte> bytes)
    {
        foreach (Match token in Token().Matches(Encoding.UTF8.GetString(bytes.Span)))
        {
            if (token.Groups["command"].Success)
            {
                Obey(token.Groups["command"].Value,
                    [.. token.Groups["numbers"].Value.Split(';', StringSplitOptions.RemoveEmptyEntries)
                    .Select(number => int.Parse(number, CultureInfo.InvariantCulture))]);
            }
            else if (token.Value == "\eM")
            {
                Assert.Equal(_region.Top, _cursor.Y);
                Array.Copy(_rows, _region.Top, _rows, _region.Top + 1, _region.Bottom - _region.Top);
                _rows[_region.Top] = BlankRow(_rows[0].Length);
            }
            else if (!token.Groups["mode"].Success)
            {
                Print(token.Value);
            }
        }
    }

    [GeneratedRegex(@"(?<mode>\e\[\?(7|2026)[hl])|\e\[(?<numbers>[0-9;]*)(?<command>[HCmr])|\eM|(\p{Cs}{2}|.)\p{Mn}*",
        RegexOptions.Singleline)]
    private static partial Regex Token();

    private static Cell[] BlankRow(int width) => [.. Enumerable.Repeat(new Cell(" ", default), width)];

    private void Print(string glyph)
    {
        Assert.False(char.GetUnicodeCategory(glyph[0]) is UnicodeCategory.Control or UnicodeCategory.Format,
            $"Sent U+{(int)glyph[0]:X4}.");
        Cell[] row = _rows[_cursor.Y];
        row[_cursor.X++] = new(glyph, _pen);

        // The tests' only wide characters are Chinese and emoji.
        if (glyph[0] is (>= '\u4E00' and <= '\u9FFF') or (>= '\uD83C' and <= '\uD83E'))
            row[_cursor.X++] = new("", _pen);
    }

    private void Obey(string command, int[] numbers)
    {
        if (command == "H")
            _cursor = (numbers[1] - 1, numbers[0] - 1);
        else if (command == "C")
            _cursor.X += numbers[0];
        else if (command == "r")
            (_region, _cursor) = (numbers is [int top, int bottom] ? (top - 1, bottom - 1) : (0, _rows.Length - 1), (0, 0));
        else
            Restyle(new(numbers.DefaultIfEmpty()));
    }

    private void Restyle(Queue<int> codes)
    {
        byte Next() => (byte)codes.Dequeue();
        Ink InkOf(int code) => (code % 10) switch
        {
            9 => default,
            8 => Next() == 5 ? Ink.FromIndex(Next()) : Ink.From(new Rgb(Next(), Next(), Next())),
            _ => Ink.FromIndex(code % 10 + (code >= 90 ? 8 : 0)),
        };

        while (codes.TryDequeue(out int code))
        {
            _pen = code switch
            {
                0 => default,
                1 => _pen.Bold,
                7 => _pen with { Emphasis = _pen.Emphasis | Emphasis.Reverse },
                (>= 30 and <= 39) or (>= 90 and <= 97) => _pen with { Fore = InkOf(code) },
                _ => _pen with { Back = InkOf(code) },
            };
        }
    }
}
