using System.Globalization;
using System.Text.Json;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Outputs;

/// <summary>
/// Appends a line for each call to <c>calls.jsonl</c>. The file is open only while a line is added, so it may be rotated.
/// A line that cannot be written is undone, and goes in with the next one.
/// </summary>
internal sealed class CallLog(string folder)
{
    private const int MostWaitingLines = 10_000;

    private readonly string _path = Path.Join(folder, "calls.jsonl");
    private readonly Queue<byte[]> _waiting = [];

    public void Add(Call call, string fileName)
    {
        using var line = new MemoryStream();
        using var lines = new JsonLines(line);
        Utf8JsonWriter json = lines.Begin();
        json.WriteNumber("frequency", (long)Math.Round(call.FrequencyHz));
        json.WriteString("name", call.Name);
        json.WriteString("mode", call.Mode.Name);
        if (call.StartTime is { } time)
            json.WriteString("start", time.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.fff'Z'", CultureInfo.InvariantCulture));
        else
            json.WriteNumberOrNull("start", Math.Round(call.StartSeconds, 3));
        json.WriteNumberOrNull("duration", Math.Round(call.DurationSeconds, 3));
        json.WriteNumberOrNull("snr_db", call.SnrDb is { } snrDb ? Math.Round(snrDb, 1) : null);
        json.WriteNumberOrNull("ctcss", call.CtcssHz);
        json.WriteString("file", fileName);
        lines.End();
        if (_waiting.Count < MostWaitingLines)
            _waiting.Enqueue(line.ToArray());
        Flush();
    }

    public void Flush()
    {
        if (_waiting.Count == 0)
            return;
        try
        {
            using var file =
                new FileStream(_path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);

            // A power cut may have left half a line.
            file.Position = Math.Max(0, file.Length - 1);
            if (file.ReadByte() is not (-1 or '\n'))
                Append(file, "\n"u8);
            for (; _waiting.TryPeek(out byte[]? line); _waiting.Dequeue())
                Append(file, line);
        }
        catch (Exception failure) when (FileFailure.IsWriteFailure(failure))
        {
            throw FileFailure.Writing(_path, failure);
        }
    }

    private static void Append(FileStream file, ReadOnlySpan<byte> line)
    {
        long length = file.Seek(0, SeekOrigin.End);
        try
        {
            file.Write(line);
        }
        catch
        {
            file.SetLength(length);
            throw;
        }
    }
}
