using Sdr.Receiver.Drawing;

namespace Sdr.Receiver.Ui.Cells;

/// <summary>How many colours a terminal can show.</summary>
internal enum ColorDepth { None, Sixteen, Indexed, True }

/// <summary>A colour as a terminal is told it: its own default (the default value), one of its palette, or 24 bits.</summary>
internal readonly record struct Ink
{
    private const int IndexedFlag = 1 << 24;
    private const int TrueFlag = 2 << 24;

    private readonly int _bits;

    private Ink(int bits) => _bits = bits;

    /// <summary>The place in the terminal's palette, of which the first 16 are the ANSI colours.</summary>
    public int? Index => (_bits & IndexedFlag) != 0 ? _bits & 0xFF : null;

    public Rgb? Color => (_bits & TrueFlag) != 0 ? Rgb.FromHex(_bits) : null;

    public static Ink FromIndex(int index) => new(IndexedFlag | index);

    public static Ink From(Rgb color) => new(TrueFlag | color.R << 16 | color.G << 8 | color.B);
}

[Flags]
internal enum Emphasis { None = 0, Bold = 1, Reverse = 2 }

internal readonly record struct Style(Ink Fore, Ink Back, Emphasis Emphasis = Emphasis.None)
{
    public Style Bold => this with { Emphasis = Emphasis | Emphasis.Bold };
}
