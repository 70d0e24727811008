using System.Drawing;
using System.Globalization;
using Sdr.Receiver.Ui.Cells;
using Sdr.Receiver.Ui.Input;

namespace Sdr.Receiver.Ui.Dialogs;

/// <summary>One line being typed. A suggestion starts selected, so that typing replaces it.</summary>
internal sealed class TextField(string suggestion = "")
{
    private const int LongestText = 80;

    private bool _isSelected = suggestion.Length > 0;

    public string Text { get; private set; } = suggestion;

    public void Press(KeyPress key)
    {
        string kept = _isSelected ? "" : Text;
        if (key.Text is not null)
            Text = kept.Length < LongestText ? kept + key.Text : kept;
        else if (key.Name is "Backspace" or "Ctrl+H" or "Ctrl+Backspace")
            Text = kept.Length > 0 ? kept[..StringInfo.ParseCombiningCharacters(kept)[^1]] : "";
        else if (key.Name is "Ctrl+U")
            Text = "";
        _isSelected = false;
    }

    public void Paint(Frame frame, Rectangle line, string placeholder)
    {
        (Canvas canvas, Theme theme) = frame;
        int x = canvas.Write(line.Left, line.Top, "> ", theme.Dialog.Key, line.Right);
        Style style = _isSelected ? theme.Selected : theme.Dialog.Strong;
        x = canvas.Write(x, line.Top, Glyphs.Tail(Text, line.Right - x - 1), style, line.Right);
        canvas.Put(x, line.Top, ' ', theme.Chip);
        if (Text.Length == 0)
            canvas.Write(x + 2, line.Top, placeholder, theme.Dialog.Dim, line.Right);
    }
}
