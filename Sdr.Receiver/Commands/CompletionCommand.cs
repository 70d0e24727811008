using System.CommandLine;
using Sdr.Receiver.Commands.Options;

namespace Sdr.Receiver.Commands;

/// <summary>Prints a script that has the shell ask <c>sdr [suggest]</c> for completions, and offer files beside them.</summary>
internal static class CompletionCommand
{
    private const string Shells = "bash|zsh|fish";

    private const string Bash = """
        _sdr() {
            local line="${COMP_LINE:0:COMP_POINT}" word="${COMP_WORDS[COMP_CWORD]}" IFS=$'\n'
            line="sdr ${line#* }"
            COMPREPLY=($(compgen -W "$("$1" "[suggest:${#line}]" "$line" 2>/dev/null)" -- "$word"))
            [[ $word == -* ]] || COMPREPLY=($(printf '%s\n' "${COMPREPLY[@]}" | grep -v '^[-/]'))
        }
        complete -o default -F _sdr sdr
        """;

    private const string Zsh = """
        _sdr() {
            local line="sdr ${words[2,CURRENT]}"
            local -a offers=(${(f)"$($words[1] "[suggest:${#line}]" "$line" 2>/dev/null)"})
            [[ $PREFIX == -* ]] || offers=(${offers:#[-/]*})
            compadd -a offers || _files
        }
        compdef _sdr sdr
        """;

    private const string Fish = """
        function __sdr_offers
            set -l line (string replace -r '^\S+' sdr -- (commandline -cp))
            sdr "[suggest:"(string length -- "$line")"]" "$line" 2>/dev/null
        end
        complete -c sdr -a '(__sdr_offers)'
        """;

    public static Subcommand Create()
    {
        var shell = new Argument<string>("SHELL") { Description = "bash, zsh or fish.", HelpName = "SHELL" };
        shell.CompletionSources.Add(Shells.Split('|'));
        var command = new Subcommand("completion", "Print the script that makes a shell complete sdr's commands and options.",
            "eval \"$(sdr completion bash)\"", "sdr completion fish > ~/.config/fish/completions/sdr.fish") { shell };
        command.SetAction(parsed => Console.WriteLine(OptionValues.Choose(parsed.GetRequiredValue(shell), Shells) switch
        {
            0 => Bash,
            1 => Zsh,
            _ => Fish,
        }));
        return command;
    }

    /// <summary>A line that has gone past its first word with no command is completed as the default command.</summary>
    public static string[] WithCommandName(string directive, string line)
    {
        if (line.Split(' ', 3) is not [var program, var first, .. var rest]
            || CommandList.Find(first) is not null || (rest.Length == 0 && !first.StartsWith('-')))
        {
            return [directive, line];
        }
        line = $"{program} {CommandList.DefaultName}{line[program.Length..]}";
        return [$"[suggest:{line.Length}]", line];
    }
}
