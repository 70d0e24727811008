using System.Text.Json;

namespace Sdr.Receiver.Text;

internal static class JsonNumbers
{
    /// <summary>JSON has no NaN or infinity, and the writer throws on them. Like an unknown value, they become null.</summary>
    public static void WriteNumberOrNull(this Utf8JsonWriter json, string key, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(key, number);
        else
            json.WriteNull(key);
    }
}
