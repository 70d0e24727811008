using System.CommandLine;
using System.Text.Json;
using Sdr.Hardware;
using Sdr.Hardware.Audio;
using Sdr.Hardware.Radios;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Commands.Options;

namespace Sdr.Receiver.Commands;

/// <summary><c>sdr devices</c>: the radios and sound devices of this computer, and what to do if there are none.</summary>
internal static class DevicesCommand
{
    public static Subcommand Create()
    {
        var command = new Subcommand("devices", "List the radios and sound devices, and what to install if there are none.",
            "sdr devices", "sdr devices --json") { CommonOptions.Json };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        RadioSurvey survey = RadioCatalog.List();
        (IReadOnlyList<string> outputs, string? soundAdvice) = FindOutputs();
        if (parsed.Has(CommonOptions.Json))
            WriteJson(survey, outputs, soundAdvice);
        else
            WriteText(survey, outputs, soundAdvice);
    }

    private static (IReadOnlyList<string> Names, string? Advice) FindOutputs()
    {
        try
        {
            IReadOnlyList<string> names = Speaker.List();
            return (names, names.Count == 0 ? SoundDeviceName.NoneFound : null);
        }
        catch (SdrException error)
        {
            return ([], error.Message);
        }
    }

    private static void WriteText(RadioSurvey survey, IReadOnlyList<string> outputs, string? soundAdvice)
    {
        static void Item(string text) => Console.WriteLine($"  {PlainText.From(text)}");

        Console.WriteLine("Radios (for SOURCE):");
        int width = survey.Radios.Select(radio => radio.Source.Length).DefaultIfEmpty().Max();
        foreach (RadioListing radio in survey.Radios)
        {
            Item($"{radio.Source.PadRight(width)}  {radio.Name}");
            if (radio.Problem is not null)
                Item($"{"".PadRight(width)}  {radio.Problem}");
        }
        if (survey.Radios.Count == 0)
            Item("None found. 'sdr demo' plays without one.");
        foreach (string advice in survey.Advice)
            Item(advice);

        Console.WriteLine("\nSound devices (for --audio-device):");
        foreach (string line in soundAdvice is null ? outputs : [soundAdvice])
            Item(line);
        if (File.Exists(DriverLog.FilePath))
            Console.WriteLine($"\nDriver log: {PlainText.From(DriverLog.FilePath)}");
    }

    private static void WriteJson(RadioSurvey survey, IReadOnlyList<string> outputs, string? soundAdvice)
    {
        using var lines = new JsonLines(new StandardOutput());
        Utf8JsonWriter json = lines.Begin();
        json.WriteStartArray("radios");
        foreach (RadioListing radio in survey.Radios)
        {
            json.WriteStartObject();
            json.WriteString("source", radio.Source);
            json.WriteString("name", radio.Name);
            json.WriteString("problem", radio.Problem);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        WriteTexts(json, "audio_devices", outputs);
        WriteTexts(json, "advice", soundAdvice is null ? survey.Advice : [.. survey.Advice, soundAdvice]);
        json.WriteString("driver_log", DriverLog.FilePath);
        lines.End();
    }

    private static void WriteTexts(Utf8JsonWriter json, string key, IReadOnlyList<string> texts)
    {
        json.WriteStartArray(key);
        foreach (string text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }
}
