using System.CommandLine;
using System.CommandLine.Parsing;
using Sdr.Receiver.Commands.Options;

namespace Sdr.Receiver.Commands;

/// <summary>Explains a command line that is wrong, with the spelling that was probably meant.</summary>
internal static class UsageHints
{
    /// <summary>A first word that is neither a command nor a source, but nearly a command.</summary>
    public static void RejectMistypedCommand(string word)
    {
        if (IsSource(word))
            return;
        string? meant = word is "play" or "replay" or "tune" ? CommandList.DefaultName
            : Spelling.Nearest(word, [.. CommandList.All.Select(entry => entry.Name), SourceOpener.Demo]);
        if (meant is not null)
            throw new UsageException($"There is no command or file '{word}'. Did you mean 'sdr {meant}'?");
    }

    /// <summary>The causes come first: one slip often leaves the words after it unexpected too.</summary>
    public static void Reject(ParseResult parsed, string[] arguments)
    {
        Command command = parsed.CommandResult.Command;
        RejectSingleDashes(arguments, command);
        RejectMissingValues(parsed, command);
        RejectMisplacedCommand(parsed);
        RejectUnknownOptions(parsed, command);
        if (parsed.UnmatchedTokens is [var extra, ..])
            throw new UsageException(ExplainExtra(extra, parsed));
        if (parsed.Errors is [var error, ..])
            throw new UsageException($"{Reword(error)}\n{SeeHelp(command)}");
        foreach (Option option in command.Options)
            (option as ValueOption)?.ValuesIn(parsed);
    }

    private static bool IsSource(string word) =>
        SourceOpener.IsLive(word) || word.StartsWith('-') || Path.Exists(word) || Path.Exists(word + ".sigmf-meta");

    private static bool HasOption(Command command, string name)
    {
        foreach (Option option in command.Options)
        {
            if (option.Name == name || option.Aliases.Contains(name))
                return true;
        }
        return false;
    }

    /// <summary>The parser would read <c>-output</c> as <c>-o utput</c>.</summary>
    private static void RejectSingleDashes(string[] arguments, Command command)
    {
        foreach (string word in arguments)
        {
            if (word is ['-', not '-', _, ..] && "-" + word.Split('=')[0] is var name && HasOption(command, name))
                throw new UsageException($"A long option takes two dashes. Write {name}.");
        }
    }

    /// <summary>The parser would take the next option for the value.</summary>
    private static void RejectMissingValues(ParseResult parsed, Command command)
    {
        foreach (Option option in command.Options)
        {
            foreach (Token token in parsed.GetResult(option)?.Tokens ?? [])
            {
                if (HasOption(command, token.Value))
                    throw new UsageException($"{NeedsValue(option)}\n{SeeHelp(command)}");
            }
        }
    }

    /// <summary>With no command first, one that comes later is taken for the source to listen to.</summary>
    private static void RejectMisplacedCommand(ParseResult parsed)
    {
        if (parsed.CommandResult.Command.Name != CommandList.DefaultName)
            return;
        foreach (Token token in parsed.GetResult(CommonOptions.OptionalSource)?.Tokens ?? [])
            RejectIfCommand(token.Value);
        foreach (string word in parsed.UnmatchedTokens)
            RejectIfCommand(word);

        static void RejectIfCommand(string word)
        {
            if (CommandList.Find(word) is not null && !IsSource(word))
                throw new UsageException($"The command comes first. Begin with 'sdr {word}'.");
        }
    }

    private static void RejectUnknownOptions(ParseResult parsed, Command command)
    {
        // The parser takes an unknown option for an argument, if one is still to come.
        foreach (Argument argument in command.Arguments)
        {
            foreach (Token token in parsed.GetResult(argument)?.Tokens ?? [])
            {
                if (IsLikeOption(token.Value) && !Path.Exists(token.Value))
                    throw new UsageException(ExplainOption(token.Value, command));
            }
        }
        foreach (string word in parsed.UnmatchedTokens)
        {
            if (IsLikeOption(word))
                throw new UsageException(ExplainOption(word, command));
        }
    }

    private static bool IsLikeOption(string word) => word is ['-', not (' ' or (>= '0' and <= '9')), ..];

    private static string ExplainOption(string word, Command command)
    {
        string name = word.Split('=')[0];
        if (HasOption(command, name))
            return $"Nothing after -- is read as an option. Put {name} before it, or leave -- out.";

        string asLong = "--" + name.TrimStart('-');
        List<string> known = [.. command.Options.Select(option => option.Name), "--help"];
        string? meant = known.Find(option => option == OurNameFor(name))
            ?? Spelling.Nearest(asLong, known)
            ?? known.Find(option => asLong.StartsWith(option, StringComparison.Ordinal))
            ?? known.Find(option => asLong.EndsWith(option[1..], StringComparison.Ordinal));
        string cure = meant is null ? SeeHelp(command) : $"Did you mean {meant}?";
        return $"'{FullName(command)}' has no option {name}. {cure}";
    }

    /// <summary>The option that does the work of one of rtl_fm's, rtl_sdr's or another receiver's.</summary>
    private static string? OurNameFor(string foreign) => foreign switch
    {
        "-M" or "--modulation" or "--demod" => "--mode",
        "-r" => "--audio-rate",
        "-l" => "--squelch",
        "-E" => "--deemphasis",
        "-T" => "--bias-tee",
        "-n" or "-t" or "--time" or "--seconds" or "--length" => "--duration",
        "--samplerate" or "--sr" or "--fs" => "--rate",
        "--bw" => "--bandwidth",
        "-y" or "--overwrite" => "--force",
        _ => null,
    };

    private static string ExplainExtra(string word, ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0)
        {
            string[] names = [.. command.Subcommands.Select(sub => sub.Name)];
            return Spelling.Nearest(word, names) is { } meant
                ? $"There is no command '{word}'. Did you mean '{FullName(command)} {meant}'?"
                : $"There is no command '{word}'. '{FullName(command)}' has {string.Join(", ", names)}.";
        }
        if (parsed.GetResult(CommonOptions.OptionalSource)?.Tokens is [var source] && !IsSource(source.Value))
            return $"There is no command or file '{source.Value}'. Put quotes round a name with spaces, or see 'sdr --help'.";

        bool lacksOutput = command.Options.Any(option => option.Name == "--output" && !parsed.Has(option));
        string cure = word.ToLowerInvariant() switch
        {
            "hz" or "khz" or "mhz" or "ghz" or "k" or "m" => "Write a unit straight after its number, as in 100.3MHz.",
            [>= '0' and <= '9', ..] when HasOption(command, "--from") && !IsSource(word) =>
                "A range goes after --from and --to, as in --from 88M --to 108M.",
            [>= '0' and <= '9', ..] when HasOption(command, "--freq") && !IsSource(word)
                && TypedNumber.Read(word).Rest.Length <= 3 => "A frequency goes after --freq.",
            _ when lacksOutput => "The output's name goes after -o.",
            _ => "Put quotes round a value that has spaces in it.",
        };
        return $"Unexpected '{word}'. {cure}\n{SeeHelp(command)}";
    }

    private static string NeedsValue(Option option) => $"{option.Name} needs a value: {option.Description}";

    private static string Reword(ParseError error) => error.SymbolResult switch
    {
        OptionResult { Implicit: true, Option: var option } => $"{option.Name} is missing: {option.Description}",
        OptionResult { Implicit: false, Tokens.Count: 0, Option: var option } => NeedsValue(option),
        OptionResult { IdentifierTokenCount: > 1, Option: var option } => $"{option.Name} is given more than once.",
        ArgumentResult { Parent: CommandResult, Tokens.Count: 0, Argument: var argument } =>
            $"{argument.Name} is missing: {argument.Description}",
        _ => error.Message,
    };

    private static string SeeHelp(Command command) => $"See '{FullName(command)} --help'.";

    private static string FullName(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{FullName(parent)} {command.Name}" : "sdr";
}
