using Sdr.Receiver.Ui.Input;

namespace Sdr.Receiver.Ui.Navigation;

/// <summary>Tuning by digit: a cursor on the header's frequency, which the arrow keys move and turn.</summary>
internal sealed class DigitCursor(TuningKnob knob, Toasts toasts)
{
    private const int HighestPlace = 9;

    /// <summary>The marked digit's power of ten; null while the arrow keys have their usual jobs.</summary>
    public int? Place { get; private set; }

    public string? Status => Place is { } place
        ? $"↑ ↓ tune by {Quantity.FormatHertz(Math.Pow(10, place))} · ← → choose a digit · Esc ends" : null;

    /// <summary>Starts on the digit that a step changes.</summary>
    public void Begin() => Place = (int)Math.Log10(knob.StepHz);

    public void Turn(int place, int direction) =>
        toasts.Check(knob.TuneTo(Math.Round(knob.FrequencyHz) + direction * Math.Pow(10, place)));

    /// <summary>Returns whether it took the key. Any key but an arrow ends it, and most then do their usual job.</summary>
    public bool Press(KeyPress key)
    {
        if (Place is not { } place)
            return false;
        if (key.Name is "↑" or "↓")
            Turn(place, key.Name == "↑" ? 1 : -1);
        else
            Place = key.Name is "←" or "→" ? Math.Clamp(place + (key.Name == "←" ? 1 : -1), 0, HighestPlace) : null;
        return Place is not null || key.Name is "Esc" or "Enter" or "Tab";
    }

    /// <summary>The frequency as the header shows it, with leading zeros as far as the cursor.</summary>
    public string Format(double frequencyHz)
    {
        string text = Quantity.FormatFrequency(frequencyHz);
        return Place is { } place
            ? text.Insert(text[0] == '-' ? 1 : 0, new('0', Math.Max(0, place + 1 - text.Count(char.IsAsciiDigit)))) : text;
    }
}
