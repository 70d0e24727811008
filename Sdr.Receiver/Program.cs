using System.CommandLine;

return new RootCommand("A software-defined-radio receiver for the terminal.").Parse(args).Invoke();
