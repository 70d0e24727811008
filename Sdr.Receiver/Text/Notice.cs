namespace Sdr.Receiver.Text;

internal sealed record Notice(string Text, bool IsProblem = false)
{
    /// <summary>Whether it tells of a radio's fault, return or overload, which the next such notice makes untrue.</summary>
    public bool IsRadioState { get; init; }
}
