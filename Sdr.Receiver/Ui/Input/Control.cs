namespace Sdr.Receiver.Ui.Input;

/// <summary>One setting, as the keys, the panel and the settings list all see it.</summary>
/// <param name="Name">Its label.</param>
/// <param name="Value">How it stands now.</param>
/// <param name="Change">Takes 1 for more, or the next choice, and -1 for less.</param>
internal sealed record Control(string Name, Func<string> Value, Action<int> Change)
{
    /// <summary>Whether it has any effect in the mode in use.</summary>
    public Func<bool> Applies { get; init; } = () => true;

    public static Control Switch(string name, Func<bool> isOn, Action<bool> set) =>
        new(name, () => isOn() ? "on" : "off", _ => set(!isOn()));
}
