using System.Globalization;

namespace Sdr.Hardware.Recordings.Formats.Names;

/// <summary>
/// The numbers with units in a file's name. Hz gives the centre and sps the rate; as in rtl_433, so do a bare M and a bare k. A
/// label before the number, as in <c>fs2.4MHz</c> or osmocom_fft's <c>f4.339200e+08</c>, takes precedence over its unit, and a
/// full unit over a bare one. Among equals the last wins in a raw file's name, and the first in any other.
/// </summary>
internal sealed class NamedQuantities
{
    private readonly string _name;
    private readonly List<Quantity> _centers = [], _rates = [];
    private readonly bool _lastWins;
    private readonly Quantity? _rateInHertz;

    /// <param name="name">The file's name.</param>
    /// <param name="isRaw">Whether rtl_433's rules apply in full.</param>
    /// <param name="isUrh">Whether <c>_</c> may be a decimal point, and a second frequency is the bandwidth.</param>
    /// <param name="knownRateHz">The rate, if something else gives it. People write rates in hertz too.</param>
    public NamedQuantities(string name, bool isRaw, bool isUrh, double? knownRateHz)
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
        if (_rates.Count == 0 && _centers.FindLast(center => center.Value == knownRateHz) is { } rate)
            _centers.Remove(_rateInHertz = rate);
    }

    public double? CenterHz => Best(_centers)?.Value;

    public double? RateHz => Best(_rates)?.Value;

    public string? CenterWarning => _centers.Count == 0 && _rateInHertz is { } rate
        ? $"{rate.Text} in the name '{_name}' is taken for the sample rate, which it equals. "
            + "Pass --center if it is the centre too."
        : AmbiguityWarning(_centers, "centre", "--center");

    public string? RateWarning => AmbiguityWarning(_rates, "sample rate", "--rate");

    /// <summary>Reads a number and any unit after it, and gives the index after the number.</summary>
    private int ReadAt(int start, bool underscoreIsPoint)
    {
        bool IsDigit(int at) => at < _name.Length && char.IsAsciiDigit(_name[at]);

        int end = start;
        while (IsDigit(end) || (IsDigit(end + 1) && (_name[end] is '.' or ',' || (underscoreIsPoint && _name[end] == '_'))))
            end++;
        int mantissaEnd = end, exponentDigits = end + (end + 1 < _name.Length && _name[end + 1] == '+' ? 2 : 1);
        if (IsDigit(exponentDigits) && _name[end] is 'e' or 'E')
        {
            for (end = exponentDigits; IsDigit(end);)
                end++;
        }
        int unitStart = end < _name.Length && _name[end] == ' ' ? end + 1 : end, unitEnd = unitStart;
        while (unitEnd < _name.Length && char.IsLetterOrDigit(_name[unitEnd]))
            unitEnd++;

        string unit = _name[unitStart..unitEnd].ToLowerInvariant(), label = LabelBefore(start);
        bool isScientific = end > mantissaEnd, isRate = label is "fs" or "sr" or "rate" or "srate" or "samplerate";
        string prefix = unit switch
        {
            [.. var before, 'h', 'z'] => before,
            [.. var before, 's', 'p', 's'] => before,
            "m" or "k" when unitStart == end && !isScientific => unit,
            _ when isScientific && (unitStart > end || unit == "") && (isRate || label is "f" or "fc" or "s") => "",
            _ => "none",
        };
        int? exponent = prefix switch { "" => 0, "k" => 3, "m" => 6, "g" => 9, _ => null };
        if (isScientific)
            exponent += int.TryParse(_name.AsSpan(exponentDigits..end), CultureInfo.InvariantCulture, out int own) ? own : null;
        string number = $"{_name[start..mantissaEnd].Replace(',', '.').Replace('_', '.')}e{exponent}";
        if (label != "bw" && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            isRate |= (isScientific && label == "s") || unit is [.., 's', 'p', 's'] || (unit == "k" && label != "fc");
            (isRate ? _rates : _centers).Add(new(value, _name[start..unitEnd], IsBare: unit.Length == 1));
        }
        return end;
    }

    /// <summary>The word that is joined to a number, directly or by an equals sign.</summary>
    private string LabelBefore(int start)
    {
        int end = start > 0 && _name[start - 1] == '=' ? start - 1 : start, first = end;
        while (first > 0 && char.IsAsciiLetter(_name[first - 1]))
            first--;
        return first > 0 && char.IsAsciiDigit(_name[first - 1]) ? "" : _name[first..end].ToLowerInvariant();
    }

    private Quantity? Best(List<Quantity> found) => _lastWins
        ? found.FindLast(quantity => !quantity.IsBare) ?? found.FindLast(_ => true)
        : found.Find(quantity => !quantity.IsBare) ?? found.Find(_ => true);

    private string? AmbiguityWarning(List<Quantity> found, string what, string flag) =>
        Best(found) is { } best && found.Find(other => other.Value != best.Value) is { } rival
            ? $"The name '{_name}' gives both {best.Text} and {rival.Text} as the {what}. " +
                $"{best.Text} is used; pass {flag} if that is wrong."
            : null;

    private sealed record Quantity(double Value, string Text, bool IsBare);
}
