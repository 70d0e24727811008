namespace Sdr.Receiver.Ui.Cells;

/// <summary>Works out a terminal's colours from the variables that terminals and their users set.</summary>
internal static class ColorSupport
{
    private static readonly string[] TrueColorTerminals =
        ["direct", "truecolor", "kitty", "alacritty", "ghostty", "wezterm", "foot"];

    public static ColorDepth Detect(Func<string, string?> variable)
    {
        string term = variable("TERM") ?? "";
        if (!string.IsNullOrEmpty(variable("NO_COLOR")) || term is "dumb" or "vt100" or "vt102" or "vt220")
            return ColorDepth.None;
        if (term == "linux")
            return ColorDepth.Sixteen;
        if (variable("COLORTERM") is "truecolor" or "24bit" || variable("WT_SESSION") is not null
            || Array.Exists(TrueColorTerminals, term.Contains) || (term == "" && OperatingSystem.IsWindows()))
        {
            return ColorDepth.True;
        }
        return term.Contains("256") ? ColorDepth.Indexed : ColorDepth.Sixteen;
    }
}
