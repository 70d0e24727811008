using System.CommandLine;

namespace Sdr.Receiver.Commands;

/// <summary>A command whose <c>--help</c> ends with examples, and may list its options under headings.</summary>
internal sealed class Subcommand(string name, string description, params string[] examples) : Command(name, description)
{
    private readonly List<(string Heading, Option[] Options)> _groups = [];

    public IReadOnlyList<string> Examples => examples;

    public IReadOnlyList<(string Heading, Option[] Options)> Groups => _groups;

    /// <summary>Lets a group of options stand in a collection initialiser.</summary>
    public void Add(IEnumerable<Option> options)
    {
        foreach (Option option in options)
            Add(option);
    }

    /// <summary>Adds options under a heading, apart from any that an earlier heading has.</summary>
    public void Add(string heading, Option[] options)
    {
        options = Array.FindAll(options, option => !Options.Contains(option));
        _groups.Add((heading, options));
        Add(options);
    }
}
