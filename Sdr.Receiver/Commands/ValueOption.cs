using System.CommandLine;
using System.CommandLine.Completions;
using System.CommandLine.Parsing;

namespace Sdr.Receiver.Commands;

/// <summary>
/// An option whose text is read by a function that throws <see cref="UsageException"/>. To the parser it is only text,
/// because each other type would have to be compiled at start-up.
/// </summary>
/// <typeparam name="T">A nullable type: null means that the option was not given.</typeparam>
internal sealed class ValueOption<T> : Option<string>, IValueOption
{
    private readonly Func<string, T> _parse;

    /// <param name="names">The long name, and after a space any short one.</param>
    /// <param name="valueName">What the help calls the value. Lower-case words between bars are also offered for completion.</param>
    /// <param name="description">A sentence for the help.</param>
    /// <param name="parse">Reads the value.</param>
    public ValueOption(string names, string valueName, string description, Func<string, T> parse)
        : base(names.Split(' ')[0], names.Split(' ')[1..])
    {
        (HelpName, Description, _parse) = (valueName, description, parse);
        CompletionSources.Add(Choices);
    }

    /// <summary>The value on this command line; the last, if the option may be repeated.</summary>
    public T? In(ParseResult parsed) => parsed.GetResult(this) is { Tokens: [.., var last] } ? Read(last) : default;

    public List<T> AllIn(ParseResult parsed)
    {
        List<T> values = [];
        foreach (Token token in parsed.GetResult(this)?.Tokens ?? [])
            values.Add(Read(token));
        return values;
    }

    /// <summary>Lets the option be given more than once.</summary>
    public ValueOption<T> Repeatable()
    {
        (Arity, CustomParser) = (ArgumentArity.OneOrMore, _ => "");
        return this;
    }

    public void Check(Token token) => Read(token);

    private T Read(Token token)
    {
        try
        {
            return _parse(token.Value);
        }
        catch (UsageException wrong)
        {
            throw new UsageException($"{Name}: {wrong.Message}");
        }
    }

    private IEnumerable<CompletionItem> Choices(CompletionContext context) =>
        HelpName!.Split('|').Where(choice => !choice.Any(char.IsUpper)).Select(choice => new CompletionItem(choice));
}

internal interface IValueOption
{
    /// <summary>Throws if the value is wrong, so that this is known before anything is opened.</summary>
    void Check(Token token);
}
