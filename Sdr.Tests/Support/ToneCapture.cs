using System.Numerics;
using Sdr.Hardware;
using Sdr.Hardware.Recordings;

namespace Sdr.Tests.Support;

/// <summary>Synthetic captures of a narrow-FM station that carries one tone, where a radio at this rate would have it.</summary>
internal static class ToneCapture
{
    public const double RateHz = 96_000;
    public const double CenterHz = 145e6;
    public const double OffsetHz = -24e3;
    public const double EmptyHz = 145.02e6;

    /// <summary>Tunes a raw capture to its station.</summary>
    public static readonly string[] Options = ["-s", "96k", "--center", "145M", "-f", "144.976M"];

    public static Complex[] Station(double[] message) =>
        Signals.Scale(Signals.Shift(Signals.Fm(message, 2000, RateHz), OffsetHz, RateHz), 0.5);

    /// <summary>As <c>cf32</c>.</summary>
    public static byte[] Bytes(double seconds, double toneHz) =>
        new IqArray(Station(Signals.Tone(seconds, RateHz, toneHz))).ToCf32();

    /// <summary>Writes SigMF that names its station, with a segment of one second for each centre and tone.</summary>
    public static string WriteSigmf(TempFolder folder, params (double CenterHz, double ToneHz)[] segments)
    {
        double firstHz = segments[0].CenterHz;
        var header = new RecordingHeader(SampleFormat.Cf32, RateHz, firstHz, null) { Station = new(firstHz + OffsetHz, null) };
        using var writer = RecordingWriter.Create(folder.PathOf("tones"), header, force: false);
        foreach ((double centerHz, double toneHz) in segments)
            writer.Write(Bytes(1, toneHz), centerHz);
        return writer.Path;
    }

    /// <summary>Writes the same second twice at one centre, naming first an empty channel in AM and then the station.</summary>
    public static string WriteTwoStations(TempFolder folder, double toneHz)
    {
        var header = new RecordingHeader(SampleFormat.Cf32, RateHz, CenterHz, null);
        using var writer = RecordingWriter.Create(folder.PathOf("stations"), header, force: false);
        writer.Write(Bytes(1, toneHz), CenterHz, station: new(EmptyHz, "am"));
        writer.Write(Bytes(1, toneHz), CenterHz, station: new(CenterHz + OffsetHz, "nfm"));
        return writer.Path;
    }
}
