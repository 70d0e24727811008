using System.CommandLine;
using System.CommandLine.Parsing;
using Sdr.Receiver.Commands.Options;

namespace Sdr.Receiver.Commands;

/// <summary>Explains a command line that is wrong, with the spelling that was probably meant.</summary>
internal static class Mistakes
{
    /// <summary>A first word that is neither a command nor a source, but nearly a command.</summary>
    public static void RejectMistypedCommand(string word)
    {
        if (word != "demo" && !Path.Exists(word) && !Path.Exists(word + ".sigmf-meta")
            && Nearest(word, [.. CommandList.All.Select(entry => entry.Name), "demo"]) is { } meant)
        {
            throw new UsageException($"There is no command or file '{word}'. Did you mean 'sdr {meant}'?");
        }
    }

    public static void Reject(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        foreach (string word in parsed.UnmatchedTokens)
            RejectUnknownOption(word, command);

        // The parser takes an unknown option for the source, if that is still to come.
        foreach (Argument argument in command.Arguments)
        {
            foreach (Token token in parsed.GetResult(argument)?.Tokens ?? [])
            {
                if (token.Value.StartsWith('-') && !Path.Exists(token.Value))
                    RejectUnknownOption(token.Value, command);
            }
        }

        if (parsed.UnmatchedTokens is [var extra, ..])
        {
            throw new UsageException(Nearest(extra, command.Subcommands.Select(sub => sub.Name)) is { } meant
                ? $"There is no command '{extra}'. Did you mean '{FullName(command)} {meant}'?"
                : $"Unexpected '{extra}'. Put quotes round a value that has spaces in it.\n{SeeHelp(command)}");
        }
        if (parsed.Errors is [var error, ..])
            throw new UsageException($"{Reword(error)}\n{SeeHelp(command)}");
        foreach (Option option in command.Options)
            (option as ValueOption)?.ValuesIn(parsed);
    }

    /// <summary>The candidate that a word begins, or is a slip or two away from.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        word = word.ToLowerInvariant();
        int allowed = word.TrimStart('-').Length switch { < 2 => 0, < 6 => 1, _ => 2 };
        return candidates.Where(name => Distance(name) <= allowed).MinBy(Distance);

        int Distance(string name) => allowed > 0 && name.StartsWith(word, StringComparison.Ordinal) ? 1 : Slips(word, name);
    }

    private static void RejectUnknownOption(string word, Command command)
    {
        if (word.Length < 2 || word[0] != '-' || char.IsAsciiDigit(word[1]))
            return;
        string name = word.Split('=')[0];
        string asLong = "--" + name.TrimStart('-');
        List<string> known = [.. command.Options.Select(option => option.Name), "--help"];
        string? meant = Nearest(asLong, known) ?? known.Find(option => asLong.StartsWith(option, StringComparison.Ordinal))
            ?? known.Find(option => asLong.EndsWith(option[1..], StringComparison.Ordinal));
        throw new UsageException(
            $"'{FullName(command)}' has no option {name}. {(meant is null ? SeeHelp(command) : $"Did you mean {meant}?")}");
    }

    private static string Reword(ParseError error) => error.SymbolResult switch
    {
        OptionResult { Implicit: true, Option: var option } => $"{option.Name} is missing: {option.Description}",
        OptionResult { Implicit: false, Tokens.Count: 0, Option: var option } =>
            $"{option.Name} needs a value: {option.Description}",
        OptionResult { IdentifierTokenCount: > 1, Option: var option } => $"{option.Name} is given more than once.",
        ArgumentResult { Parent: CommandResult, Tokens.Count: 0, Argument: var argument } =>
            $"{argument.Name} is missing: {argument.Description}",
        _ => error.Message,
    };

    private static string SeeHelp(Command command) => $"See '{FullName(command)} --help'.";

    private static string FullName(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{FullName(parent)} {command.Name}" : "sdr";

    /// <summary>The letters inserted, dropped, changed or swapped between two words (Damerau-Levenshtein).</summary>
    private static int Slips(string typed, string meant)
    {
        int[,] slips = new int[typed.Length + 1, meant.Length + 1];
        for (int t = 0; t <= typed.Length; t++)
        {
            for (int m = 0; m <= meant.Length; m++)
            {
                slips[t, m] = t == 0 || m == 0 ? t + m : Math.Min(
                    Math.Min(slips[t - 1, m], slips[t, m - 1]) + 1, slips[t - 1, m - 1] + (typed[t - 1] == meant[m - 1] ? 0 : 1));
                if (t > 1 && m > 1 && typed[t - 1] == meant[m - 2] && typed[t - 2] == meant[m - 1])
                    slips[t, m] = Math.Min(slips[t, m], slips[t - 2, m - 2] + 1);
            }
        }
        return slips[typed.Length, meant.Length];
    }
}
