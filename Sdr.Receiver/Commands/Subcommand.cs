using System.CommandLine;

namespace Sdr.Receiver.Commands;

/// <summary>A command whose <c>--help</c> ends with examples.</summary>
internal sealed class Subcommand(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    /// <summary>Lets a group of options stand in a collection initialiser.</summary>
    public void Add(IEnumerable<Option> options)
    {
        foreach (Option option in options)
            Add(option);
    }
}
