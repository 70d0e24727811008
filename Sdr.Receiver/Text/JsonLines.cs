using System.Buffers;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Sdr.Receiver.Text;

/// <summary>Writes one JSON object to a line, each in a single write so that a reader never sees half of one.</summary>
internal sealed class JsonLines : IDisposable
{
    private readonly ArrayBufferWriter<byte> _line = new();
    private readonly Utf8JsonWriter _json;
    private readonly Stream _output;

    public JsonLines(Stream output)
    {
        _output = output;

        // Accented letters stay readable; quotes and control codes are still escaped.
        _json = new(_line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
    }

    public static string PiText(ushort pi) => "0x" + pi.ToString("X4", CultureInfo.InvariantCulture);

    /// <summary>Opens an object, and returns the writer for its properties.</summary>
    public Utf8JsonWriter Begin()
    {
        _line.ResetWrittenCount();
        _json.Reset();
        _json.WriteStartObject();
        return _json;
    }

    public void End()
    {
        _json.WriteEndObject();
        _json.Flush();
        _line.Write("\n"u8);
        _output.Write(_line.WrittenSpan);
        _output.Flush();
    }

    public void Dispose() => _json.Dispose();
}
