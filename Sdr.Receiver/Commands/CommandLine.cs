using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Commands;

/// <summary>Runs one command line, and turns whatever goes wrong into a short message and an exit code.</summary>
internal static class CommandLine
{
    private const int Failed = 1;
    private const int WrongUsage = 2;

    private static readonly string[] RootExamples =
    [
        "sdr                                     the first radio, or else the demo band",
        "sdr rtlsdr -f 100.3M                    listen to a station",
        "sdr demod capture.sigmf-meta -o a.wav   turn a recording into audio",
        "sdr demod --help                        a command's options and examples",
    ];

    public static int Run(string[] arguments)
    {
        try
        {
            Interruption.SurviveFileSizeLimit();
            if (Console.IsOutputRedirected)
                Console.SetOut(new StreamWriter(new StandardOutput()) { AutoFlush = true });
            return Parse(arguments).Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (IOException failure) when (StandardOutput.HasReaderLeft(failure))
        {
            return 0;
        }
        catch (Exception failure)
        {
            while (failure is AggregateException { InnerException: { } cause })
                failure = cause;
            Messages.Error(Describe(failure));
            return failure is UsageException ? WrongUsage : Failed;
        }
        finally
        {
            StandardError.Finish();
        }
    }

    public static ParseResult Parse(string[] arguments)
    {
        arguments = WithCommandName(arguments);
        var root = new RootCommand("A software-defined-radio receiver for the terminal. With no command, it listens.");
        CommandList.Entry? named = CommandList.Find(arguments[0]);
        foreach (CommandList.Entry entry in named is null ? CommandList.All : [named])
            root.Add(entry.Create());
        foreach (Option option in root.Options)
        {
            if (option is HelpOption help)
                help.Action = new HelpWithExamples((HelpAction)help.Action!);
        }

        // A file's name may begin with @.
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction || parsed.Action == parsed.CommandResult.Command.Action)
            UsageHints.Reject(parsed, arguments);
        return parsed;
    }

    private static string[] WithCommandName(string[] arguments)
    {
        // 'dotnet run --' teaches people a leading --.
        if (arguments is ["--", .. var rest])
            return WithCommandName(rest);
        if (arguments is ["version" or "-v" or "-V"])
            return ["--version"];
        if (arguments is ["help", .. var topic])
            return [.. topic, "--help"];
        if (arguments is [var directive, var line] && directive.StartsWith("[suggest", StringComparison.Ordinal))
            return CompletionCommand.WithCommandName(directive, line);
        if (arguments is [var first, ..])
        {
            if (CommandList.Find(first) is not null || first is "--help" or "-h" or "-?" or "--version")
                return arguments;
            UsageHints.RejectMistypedCommand(first);
        }
        return [CommandList.DefaultName, .. arguments];
    }

    private static string Describe(Exception failure) => failure switch
    {
        UsageException or IOException or UnauthorizedAccessException => failure.Message,
        OutOfMemoryException => "Memory ran out. Close other programs, or raise the limit that this one runs under.",
        OperationCanceledException => "Interrupted.",
        _ when Environment.GetEnvironmentVariable("SDR_TRACE") is not null => failure.ToString(),
        _ => $"Internal error ({failure.GetType().Name}): {failure.Message}\n"
            + "Run it again with SDR_TRACE=1 set, and report what it prints.",
    };

    private sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            TextWriter output = parseResult.InvocationConfiguration.Output;
            if (parseResult.CommandResult.Command is Subcommand { Groups.Count: > 0 } grouped)
                GroupedHelp.Write(grouped, output);
            else
                help.Invoke(parseResult);
            output.WriteLine("Examples:");
            foreach (string example in (parseResult.CommandResult.Command as Subcommand)?.Examples ?? RootExamples)
                output.WriteLine($"  {example}");
            return 0;
        }
    }
}
