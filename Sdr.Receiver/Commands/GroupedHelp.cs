using System.CommandLine;
using Sdr.Receiver.Ui.Cells;

namespace Sdr.Receiver.Commands;

/// <summary>Writes the help of a command whose options have headings. The parser's own help has only one list.</summary>
internal static class GroupedHelp
{
    private const int TextColumn = 30;
    private const int LeastWidth = 60;
    private const int MostWidth = 130;

    public static void Write(Subcommand command, TextWriter output)
    {
        int width = Console.IsOutputRedirected ? MostWidth : Math.Clamp(Console.WindowWidth - 1, LeastWidth, MostWidth);
        void Row(string term, string? text)
        {
            term = "  " + term;
            if (term.Length + 2 > TextColumn)
            {
                output.WriteLine(term);
                term = "";
            }
            foreach ((int k, string line) in Glyphs.Wrap(text ?? "", width - TextColumn).Index())
                output.WriteLine((k == 0 ? term : "").PadRight(TextColumn) + line);
        }

        output.WriteLine("Description:");
        foreach (string line in Glyphs.Wrap(command.Description ?? "", width - 2))
            output.WriteLine($"  {line}");
        IEnumerable<string> arguments = command.Arguments.Select(argument =>
            argument.Arity.MinimumNumberOfValues == 0 ? $"[<{argument.Name}>]" : $"<{argument.Name}>");
        output.WriteLine($"\nUsage:\n  sdr {command.Name} {string.Join(' ', arguments)} [options]\n\nArguments:");
        foreach (Argument argument in command.Arguments)
            Row($"<{argument.Name}>", argument.Description);
        foreach ((string heading, Option[] options) in command.Groups)
        {
            output.WriteLine($"\n{heading}:");
            foreach (Option option in options)
            {
                string names = string.Join(", ", [.. option.Aliases, option.Name]);
                Row(option.Arity.MaximumNumberOfValues == 0 ? names : $"{names} <{option.HelpName}>", option.Description);
            }
        }
        output.WriteLine("\nHelp:");
        Row("-h, --help", "Show this help.");
        output.WriteLine();
    }
}
