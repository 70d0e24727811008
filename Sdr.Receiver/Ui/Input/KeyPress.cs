using System.Text;
using Terminal.Gui.Drivers;
using Terminal.Gui.Input;

namespace Sdr.Receiver.Ui.Input;

/// <summary>A key, by the name that the screen shows for it.</summary>
/// <param name="Name">Such as <c>f</c>, <c>F</c>, <c>←</c>, <c>Space</c> or <c>Ctrl+C</c>.</param>
/// <param name="Text">What it types, if anything.</param>
internal readonly record struct KeyPress(string Name, string? Text = null)
{
    public static KeyPress From(Key key)
    {
        if (!key.IsCtrl && key.TryGetPrintableRune(out Rune rune))
            return new(rune.Value == ' ' ? "Space" : rune.ToString(), rune.ToString());

        KeyCode bare = key.NoShift.NoCtrl.KeyCode;
        string name = bare switch
        {
            KeyCode.CursorLeft => "←",
            KeyCode.CursorRight => "→",
            KeyCode.CursorUp => "↑",
            KeyCode.CursorDown => "↓",
            KeyCode.PageUp => "PgUp",
            KeyCode.PageDown => "PgDn",
            KeyCode.Delete => "Del",
            _ => bare.ToString(),
        };
        return new((key.IsCtrl ? "Ctrl+" : "") + (key.IsShift ? "Shift+" : "") + name);
    }
}
