namespace Sdr.Receiver.Text;

/// <summary>Everything said on standard error: plain lines, above a status line that only a terminal gets.</summary>
internal static class Messages
{
    private static readonly Lock Gate = new();
    private static int _statusLength;

    public static bool HasTerminal => !Console.IsErrorRedirected;

    public static void Note(string text) => Write(text);

    public static void Warning(string text) => Write("Warning: " + text);

    public static void Tell(Notice notice) => (notice.IsProblem ? (Action<string>)Warning : Note)(notice.Text);

    public static void Error(string text) => Write("sdr: " + text);

    /// <summary>Replaces the status line; an empty text removes it.</summary>
    public static void Status(string text)
    {
        if (!HasTerminal || StandardError.IsStalled)
            return;
        string line = PlainText.From(text);
        if (Console.WindowWidth is > 1 and var width && line.Length >= width)
            line = line[..(width - 1)];
        lock (Gate)
        {
            StandardError.Write($"\r{line.PadRight(_statusLength)}{(line.Length == 0 ? "\r" : "")}");
            _statusLength = line.Length;
        }
    }

    private static void Write(string text)
    {
        lock (Gate)
        {
            if (_statusLength > 0)
                Status("");
            foreach (string line in text.Split('\n'))
                StandardError.Write(PlainText.From(line) + Environment.NewLine);
        }
    }
}
