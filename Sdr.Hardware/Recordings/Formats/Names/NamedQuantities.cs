using System.Globalization;

namespace Sdr.Hardware.Recordings.Formats.Names;

/// <summary>
/// The numbers with units in a file's name. Hz gives the centre and sps the rate; as in rtl_433, so do a bare M and a bare k.
/// A unit that is spelt out beats a bare one. Among equals the last wins in a raw file's name, and the first in any other.
/// </summary>
internal sealed class NamedQuantities
{
    private readonly string _name;
    private readonly List<Quantity> _centers = [], _rates = [];
    private readonly bool _lastWins;

    /// <param name="name">The file's name.</param>
    /// <param name="isRaw">Whether rtl_433's rules apply in full.</param>
    /// <param name="isUrh">Whether <c>_</c> may be a decimal point, and a second frequency is the bandwidth.</param>
    public NamedQuantities(string name, bool isRaw, bool isUrh)
    {
        _name = name;
        _lastWins = isRaw && !isUrh;
        for (int start = 0; start < name.Length; start++)
        {
            if (char.IsAsciiDigit(name[start]))
                start = ReadAt(start, underscoreIsPoint: isUrh && start > 0 && name[start - 1] == '-') - 1;
        }

        // Alone, "2m" and "40m" are far likelier to be bands than megahertz.
        if (!isRaw || _rates.Count == 0)
            _centers.RemoveAll(center =>
                center.IsBare && center.Text.EndsWith('m') && !center.Text.Contains('.', StringComparison.Ordinal));
        if (isUrh && _centers.Count > 1)
            _centers.RemoveRange(1, _centers.Count - 1);
    }

    public double? CenterHz => Best(_centers)?.Value;

    public double? RateHz => Best(_rates)?.Value;

    public string? CenterDoubt => Doubt(_centers, "centre", "--center");

    public string? RateDoubt => Doubt(_rates, "sample rate", "--rate");

    /// <summary>Reads a number and any unit after it, and gives the index after the number.</summary>
    private int ReadAt(int start, bool underscoreIsPoint)
    {
        bool IsDigit(int at) => at < _name.Length && char.IsAsciiDigit(_name[at]);

        int end = start;
        while (IsDigit(end) || (IsDigit(end + 1) && (_name[end] is '.' or ',' || (underscoreIsPoint && _name[end] == '_'))))
            end++;
        int unitStart = end < _name.Length && _name[end] == ' ' ? end + 1 : end, unitEnd = unitStart;
        while (unitEnd < _name.Length && char.IsLetterOrDigit(_name[unitEnd]))
            unitEnd++;

        string unit = _name[unitStart..unitEnd].ToLowerInvariant();
        string prefix = unit switch
        {
            [.. var before, 'h', 'z'] => before,
            [.. var before, 's', 'p', 's'] => before,
            "m" or "k" when unitStart == end => unit,
            _ => "none",
        };
        string? exponent = prefix switch { "" => "", "k" => "e3", "m" => "e6", "g" => "e9", _ => null };
        string number = _name[start..end].Replace(',', '.').Replace('_', '.') + exponent;
        if (exponent is not null && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
            (unit is "k" or [.., 's'] ? _rates : _centers).Add(new(value, _name[start..unitEnd], IsBare: unit.Length == 1));
        return end;
    }

    private Quantity? Best(List<Quantity> found) => _lastWins
        ? found.FindLast(quantity => !quantity.IsBare) ?? found.FindLast(_ => true)
        : found.Find(quantity => !quantity.IsBare) ?? found.Find(_ => true);

    private string? Doubt(List<Quantity> found, string what, string flag) =>
        Best(found) is { } best && found.Find(other => other.Value != best.Value) is { } rival
            ? $"The name '{_name}' gives both {best.Text} and {rival.Text} as the {what}. " +
                $"{best.Text} is used; pass {flag} if that is wrong."
            : null;

    private sealed record Quantity(double Value, string Text, bool IsBare);
}
