using System.Globalization;
using System.Text.Json;

namespace Sdr.Hardware.Recordings.Formats.Sigmf;

/// <summary>The keys of one JSON object in SigMF metadata. Each is taken once, and what is left can be carried along.</summary>
internal sealed class SigmfObject
{
    /// <summary>Every whole number up to here is exact in a double, and leaves room for arithmetic in a long.</summary>
    private const double MaxCount = 9e15;

    private readonly OrderedDictionary<string, JsonElement> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly string _fileName;

    public SigmfObject(JsonElement element, string what, string fileName)
    {
        _fileName = fileName;
        if (element.ValueKind != JsonValueKind.Object)
            throw Wrong(what, "an object in braces");
        foreach (JsonProperty property in element.EnumerateObject())
        {
            if (property.Value.ValueKind != JsonValueKind.Null)
                _values[property.Name.Trim()] = property.Value;
        }
    }

    public SigmfObject TakeObject(string key) =>
        Take(key) is { } value
            ? new(value, key, _fileName)
            : throw new SdrException($"'{_fileName}' is not SigMF metadata: it has no \"{key}\".");

    public IEnumerable<SigmfObject> TakeList(string key) => ListOf(Take(key), key);

    public IEnumerable<SigmfObject> PeekList(string key) =>
        ListOf(_values.TryGetValue(key, out JsonElement value) ? value : null, key);

    public string? TakeText(string key) => Take(key) is { } value ? TextOf(value) : null;

    public string? PeekText(string key) => _values.TryGetValue(key, out JsonElement value) ? TextOf(value) : null;

    public bool? TakeFlag(string key)
    {
        if (TakeText(key) is not { } text)
            return null;
        return bool.TryParse(text, out bool flag) ? flag : throw Wrong(key, "true or false");
    }

    /// <summary>A number in quotes counts too.</summary>
    public double? TakeNumber(string key, double min, double max)
    {
        if (TakeText(key) is not { Length: > 0 } text)
            return null;
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber && number >= min && number <= max
            ? number
            : throw Wrong(key, string.Create(CultureInfo.InvariantCulture, $"a number from {min:G3} to {max:G4}"), text);
    }

    public double? TakeHertz(string key) => TakeNumber(key, -RecordingFacts.MaxHz, RecordingFacts.MaxHz);

    public long? TakeCount(string key, double min = 0, double max = MaxCount)
    {
        if (TakeNumber(key, min, max) is not double number)
            return null;
        return double.IsInteger(number) ? (long)number : throw Wrong(key, "a whole number");
    }

    public void Drop(string key) => _values.Remove(key);

    public MetadataField[] Rest() => [.. _values.Select(pair => new MetadataField(pair.Key, JsonOf(pair.Value)))];

    private static string TextOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    /// <summary>Written anew, because the original may hold comments and trailing commas.</summary>
    private static string JsonOf(JsonElement value)
    {
        if (value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array))
            return value.GetRawText();
        using var text = new MemoryStream();
        using (var json = new Utf8JsonWriter(text))
            value.WriteTo(json);
        return System.Text.Encoding.UTF8.GetString(text.ToArray());
    }

    private JsonElement? Take(string key) => _values.Remove(key, out JsonElement value) ? value : null;

    /// <summary>MATLAB and PowerShell write a list of one as the item alone.</summary>
    private IEnumerable<SigmfObject> ListOf(JsonElement? list, string key) => list switch
    {
        null => [],
        { ValueKind: JsonValueKind.Array } items =>
            items.EnumerateArray().Select(item => new SigmfObject(item, "each of " + key, _fileName)),
        { ValueKind: JsonValueKind.Object } item => [new(item, key, _fileName)],
        _ => throw Wrong(key, "a list in square brackets"),
    };

    private SdrException Wrong(string what, string expected, string? found = null) => new(
        $"In '{_fileName}', {what} must be {expected}{(found is null ? "" : $", not {MetadataText.Shorten(found)}")}. " +
            "Correct it there.");
}
