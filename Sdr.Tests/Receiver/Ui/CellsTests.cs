using CsCheck;
using Sdr.Receiver.Drawing;
using Sdr.Receiver.Ui.Cells;

namespace Sdr.Tests.Receiver.Ui;

public class CellsTests
{
    private static readonly string[] Texts = ["a", "text", "▀▀▀", "中文", "e\u0301", "🎵", "\e[2J", "→·"];

    private static readonly Style[] Styles =
    [
        default, new(Ink.FromIndex(3), Ink.FromIndex(12)), new(Ink.FromIndex(208), default, Emphasis.Bold),
        new(Ink.From(new Rgb(1, 2, 3)), Ink.From(new Rgb(0, 0, 0)), Emphasis.Reverse),
    ];

    [Fact]
    public void WhateverIsDrawnAndScrolledTheTerminalEndsUpShowingIt() => Blocks.ForAll(Gen.Int, seed =>
    {
        (Random random, Canvas canvas, FrameEncoder encoder, TerminalModel terminal) =
            (new(seed), Blank(12, 6), new(), new(12, 6));
        for (int frame = 0; frame < 30; frame++)
        {
            for (int k = random.Next(8); k > 0; k--)
                canvas.Write(random.Next(-2, 13), random.Next(-1, 7), Texts[random.Next(Texts.Length)],
                    Styles[random.Next(Styles.Length)]);

            terminal.Feed(encoder.Encode(canvas, new(random.Next(3), random.Next(3, 7), random.Next(4))));

            for (int y = 0; y < canvas.Height; y++)
                Assert.Equal(canvas.Row(y).ToArray().Select(Visible), terminal.Rows[y].Select(Visible));
        }
    });

    [Fact]
    public void AnUnchangedFrameCostsNoBytes()
    {
        (Canvas canvas, FrameEncoder encoder) = (Blank(80, 24), new());
        encoder.Encode(canvas);

        Assert.Equal(0, encoder.Encode(canvas).Length);
    }

    [Theory]
    [InlineData("abcdef", "abcdef")]
    [InlineData("abcdefg", "abcde…")]
    [InlineData("中文中", "中文中")]
    [InlineData("a中文中", "a中文…")]
    [InlineData("中文中a", "中文… ")]
    [InlineData("\e[2J\u009b", "\uFFFD[2J\uFFFD ")]
    [InlineData("\u0301a\u202Eb\tc", "\uFFFDa\uFFFDb c")]
    public void TextIsPlainAndKeepsToItsColumns(string text, string shown)
    {
        Canvas canvas = Blank(6, 1);

        canvas.Write(0, 0, text, default);

        Assert.Equal(shown, string.Concat(canvas.Row(0).ToArray().Select(cell => cell.Text)));
    }

    [Theory]
    [InlineData("one two three", 7, "one two|three")]
    [InlineData("/a/long/path", 5, "/a/lo|ng/pa|th")]
    [InlineData("中文中文", 5, "中文|中文")]
    [InlineData("ab", -3, "a|b")]
    public void TextWrapsAtSpacesWhereItCan(string text, int width, string lines) =>
        Assert.Equal(lines.Split('|'), Glyphs.Wrap(text, width));

    [Theory]
    [InlineData("TERM=xterm-256color COLORTERM=truecolor", "True")]
    [InlineData("TERM=xterm-kitty", "True")]
    [InlineData("TERM=tmux-256color NO_COLOR=", "Indexed")]
    [InlineData("TERM=xterm", "Sixteen")]
    [InlineData("TERM=linux COLORTERM=truecolor", "Sixteen")]
    [InlineData("TERM=xterm-256color COLORTERM=truecolor NO_COLOR=1", "None")]
    public void TheEnvironmentGivesTheColourDepth(string environment, string depth)
    {
        var variables = environment.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);

        Assert.Equal(Enum.Parse<ColorDepth>(depth), ColorSupport.Detect(variables.GetValueOrDefault));
    }

    [Fact]
    public void EveryColourMapGrowsEvenlyLighter() => Assert.All(ColorMap.All, map =>
    {
        double[] lightness = [.. Enumerable.Range(0, 9).Select(k => Lightness(map.At(k / 8f)))];
        double evenStep = (lightness[^1] - lightness[0]) / 8;
        Assert.All(lightness.Zip(lightness.Skip(1), (below, above) => (above - below) / evenStep), step =>
            Assert.InRange(step, 0.75, 1.25));
    });

    [Fact]
    public void AStalledTerminalNeverHoldsUpTheScreen()
    {
        using var unread = new System.IO.Pipes.AnonymousPipeServerStream(System.IO.Pipes.PipeDirection.Out);
        using var writer = new FrameWriter(unread);
        Assert.True(writer.IsReady);

        writer.Send(new byte[1 << 20]);

        Assert.False(writer.IsReady);
        unread.DisposeLocalCopyOfClientHandle();
        ChildProcess.WaitUntil(() => writer.HasFailed, "the writer sees that the terminal has gone");
    }

    /// <summary>CIE L*, from sRGB.</summary>
    private static double Lightness(Rgb color)
    {
        static double Linear(byte value) => value <= 10 ? value / 255.0 / 12.92 : Math.Pow((value / 255.0 + 0.055) / 1.055, 2.4);
        double luminance = 0.2126 * Linear(color.R) + 0.7152 * Linear(color.G) + 0.0722 * Linear(color.B);
        return luminance > 0.008856 ? 116 * Math.Cbrt(luminance) - 16 : 903.3 * luminance;
    }

    private static Cell Visible(Cell cell) => cell.Text.Length > 0 ? cell : default;

    private static Canvas Blank(int width, int height)
    {
        var canvas = new Canvas();
        canvas.Resize(width, height);
        canvas.Clear(default);
        return canvas;
    }
}
