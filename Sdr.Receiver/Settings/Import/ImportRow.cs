using Sdr.Dsp;
using Sdr.Receiver.Settings.Storage;

namespace Sdr.Receiver.Settings.Import;

/// <summary>A row whose cells are found by their column's name, as <see cref="Key"/> spells it.</summary>
internal sealed class ImportRow(Row row, IReadOnlyDictionary<string, int> columns, List<string> warnings)
{
    /// <summary>The prefix of the unit that the frequency's heading names, such as <c>k</c>; null if it names none.</summary>
    public string? FrequencyUnit => columns.ContainsKey("frequencymhz") ? "M"
        : columns.ContainsKey("frequencykhz") ? "k"
        : columns.ContainsKey("frequencyhz") ? "" : null;

    /// <summary>Empty if the table or the row lacks the column.</summary>
    public string this[string column] =>
        columns.TryGetValue(column, out int index) && index < row.Cells.Count ? row.Cells[index] : "";

    /// <summary>Only the letters and digits, in lower case: <c># Frequency</c> is <c>frequency</c>.</summary>
    public static string Key(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public void Warn(string message) => warnings.Add($"line {row.Line}: {message}");

    /// <summary>A cell of whole hertz, in which one point or comma before three digits groups thousands.</summary>
    public double Hertz(string column)
    {
        string text = NumberText(column);
        bool isGrouped = text is [_, .., '.' or ',', _, _, _] and { Length: <= 7 }
            && text.Count(char.IsAsciiDigit) == text.Length - 1;
        return Parse(column, isGrouped ? text.Remove(text.Length - 4, 1) : WithDecimalPoint(text),
            column == "frequency" ? "100300000" : "12500");
    }

    /// <summary>A cell in which one comma is a decimal comma, in the given unit unless it names its own.</summary>
    public double Decimal(string column, string unit, string example)
    {
        string text = WithDecimalPoint(NumberText(column));
        return Parse(column, text is [.., var last] && char.IsLetter(last) ? text : text + unit, example);
    }

    /// <summary>The row's bandwidth, or with a warning the nearest that the mode has; null if it gives none.</summary>
    public double? Bandwidth(Mode mode)
    {
        double statedHz = this["bandwidthkhz"].Length > 0 ? Decimal("bandwidthkhz", "k", "12.5")
            : this["bandwidthhz"].Length > 0 ? Hertz("bandwidthhz")
            : this["bandwidth"].Length > 0 ? Hertz("bandwidth") : 0;
        if (statedHz <= 0)
            return null;
        double widthHz = Math.Clamp(statedHz, mode.MinBandwidthHz, mode.MaxBandwidthHz);
        if (widthHz != statedHz)
        {
            Warn($"{mode} has no bandwidth of {Quantity.FormatHertz(statedHz)}, so {UserText.Quote(this["name"])} " +
                $"is {Quantity.FormatHertz(widthHz)} wide.");
        }
        return widthHz;
    }

    public LineException Fault(string column, string example) =>
        new(row.Line, $"cannot read {UserText.Quote(this[column])} in the column '{column}'. Write it like {example}.");

    private static string WithDecimalPoint(string text) =>
        text.AsSpan().Count(',') == 1 && !text.Contains('.', StringComparison.Ordinal) ? text.Replace(',', '.') : text;

    /// <summary>
    /// Spreadsheets keep a number as text by writing <c>'145.5</c> or
    /// <c>="145.5"</c>; East Asian keyboards type full-width digits.
    /// </summary>
    private string NumberText(string column) => string.Concat(
        this[column].TrimStart('\'', '=', '"').TrimEnd('"').Select(character =>
            character is >= '！' and <= '～' ? (char)(character - '！' + '!') : character));

    private double Parse(string column, string text, string example)
    {
        try
        {
            return Quantity.ParseTone(text);
        }
        catch (UsageException)
        {
            throw Fault(column, example);
        }
    }
}
