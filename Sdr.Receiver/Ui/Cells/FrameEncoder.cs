using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Sdr.Receiver.Drawing;

namespace Sdr.Receiver.Ui.Cells;

/// <summary>
/// Rows from <paramref name="Top"/> up to <paramref name="Bottom"/> whose contents have moved down since the last frame.
/// </summary>
internal readonly record struct Scroll(int Top, int Bottom, int Rows);

/// <summary>
/// Turns each frame into the escape codes that change the last one into it. It remembers what the terminal shows, sends only
/// the cells that differ, and has the terminal itself move the waterfall down, so a frame costs one new row and not all of them.
/// </summary>
internal sealed class FrameEncoder
{
    /// <summary>Equal to no cell that is ever drawn.</summary>
    private static readonly Cell Unknown = new("\0", default);

    private readonly Canvas _shown = new();
    private readonly ArrayBufferWriter<byte> _bytes = new(1 << 16);
    private Style? _pen;

    /// <summary>Makes the next frame a whole one, for when something else has written to the terminal.</summary>
    public void Forget() => _shown.Resize(0, 0);

    /// <summary>The bytes stay valid until the next call. There are none if nothing has changed.</summary>
    public ReadOnlyMemory<byte> Encode(Canvas frame, Scroll scroll = default)
    {
        // Synchronised output, where the terminal has it, shows the frame all at once. Wrapping is off meanwhile,
        // so that a frame meant for a size the terminal no longer has cannot scroll it.
        ReadOnlySpan<byte> opening = "\e[?2026h\e[?7l"u8;
        _bytes.ResetWrittenCount();
        _bytes.Write(opening);
        _pen = null;

        if (_shown.Bounds != frame.Bounds)
        {
            _shown.Resize(frame.Width, frame.Height);
            for (int y = 0; y < frame.Height; y++)
                _shown.Row(y).Fill(Unknown);
        }
        else if (scroll.Rows > 0 && scroll.Rows < scroll.Bottom - scroll.Top)
        {
            ScrollDown(scroll);
        }

        for (int y = 0; y < frame.Height; y++)
            EncodeRow(y, frame.Row(y), _shown.Row(y));
        if (_bytes.WrittenCount == opening.Length)
            return default;
        _bytes.Write("\e[m\e[?7h\e[?2026l"u8);
        return _bytes.WrittenMemory;
    }

    private void ScrollDown(Scroll scroll)
    {
        WriteCommand(scroll.Top + 1, scroll.Bottom, 'r');
        WriteCommand(scroll.Top + 1, 1, 'H');
        for (int k = 0; k < scroll.Rows; k++)
            _bytes.Write("\eM"u8);
        _bytes.Write("\e[r"u8);

        for (int y = scroll.Bottom - 1; y >= scroll.Top; y--)
        {
            if (y - scroll.Rows >= scroll.Top)
                _shown.Row(y - scroll.Rows).CopyTo(_shown.Row(y));
            else
                _shown.Row(y).Fill(Unknown);
        }
    }

    private void EncodeRow(int y, ReadOnlySpan<Cell> wanted, Span<Cell> shown)
    {
        if (MemoryMarshal.AsBytes(wanted).SequenceEqual(MemoryMarshal.AsBytes(shown)))
            return;
        int? cursor = null;
        for (int x = 0; x < wanted.Length; x++)
        {
            Cell cell = wanted[x];
            if (cell == shown[x])
                continue;
            shown[x] = cell;
            if (cell.IsEmpty)
                continue;

            if (cursor is null)
                WriteCommand(y + 1, x + 1, 'H');
            else if (cursor != x)
                WriteCommand(x - cursor.Value, null, 'C');
            ChangePen(cell.Style);
            Encoding.UTF8.GetBytes(cell.Text, _bytes);

            // A terminal may give an unusual character another width than we do, so the cursor is not trusted after one.
            cursor = cell.Text is [< '\u0300' or (>= '─' and <= '▟')] ? x + 1 : null;
        }
    }

    private void ChangePen(Style style)
    {
        if (style == _pen)
            return;
        _bytes.Write("\e["u8);
        if (_pen is not { } pen || pen.Emphasis != style.Emphasis)
        {
            pen = default;
            WriteParameter(0);
            if (style.Emphasis.HasFlag(Emphasis.Bold))
                WriteParameter(1);
            if (style.Emphasis.HasFlag(Emphasis.Reverse))
                WriteParameter(7);
        }
        if (style.Fore != pen.Fore)
            WriteInk(style.Fore, 30);
        if (style.Back != pen.Back)
            WriteInk(style.Back, 40);
        EndCommand('m');
        _pen = style;
    }

    /// <summary>The codes for the foreground count from 30, and those for the background from 40.</summary>
    private void WriteInk(Ink ink, int firstCode)
    {
        ReadOnlySpan<int> parameters = (ink.Index, ink.Color) switch
        {
            (int index and < 8, _) => [firstCode + index],
            (int index and < 16, _) => [firstCode + 60 + index - 8],
            (int index, _) => [firstCode + 8, 5, index],
            (_, Rgb color) => [firstCode + 8, 2, color.R, color.G, color.B],
            _ => [firstCode + 9],
        };
        foreach (int parameter in parameters)
            WriteParameter(parameter);
    }

    private void WriteCommand(int first, int? second, char command)
    {
        _bytes.Write("\e["u8);
        WriteParameter(first);
        if (second is not null)
            WriteParameter(second.Value);
        EndCommand(command);
    }

    private void WriteParameter(int value)
    {
        Span<byte> room = _bytes.GetSpan(12);
        value.TryFormat(room, out int length, provider: CultureInfo.InvariantCulture);
        room[length] = (byte)';';
        _bytes.Advance(length + 1);
    }

    /// <summary>The command's letter takes the place of the last parameter's semicolon.</summary>
    private void EndCommand(char command) => MemoryMarshal.AsMemory(_bytes.WrittenMemory).Span[^1] = (byte)command;
}
