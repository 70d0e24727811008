using Sdr.Hardware.Recordings.Bytes;
using Sdr.Hardware.Recordings.Formats;

namespace Sdr.Hardware.Recordings;

/// <summary>Looks at a few of a recording's samples, and says what the user should know before trusting it.</summary>
internal static class RecordingChecks
{
    public static void Run(Recording recording, FrameReader frames, FileName name)
    {
        Container container = recording.Container;
        SampleFormat format = recording.Format;
        byte[] probe = new byte[SampleProbe.ProbeBytes];
        int wanted = probe.Length / format.BytesPerSample;
        long start = container.Data.SeeksInstantly ? Math.Max(0, (recording.SampleCount ?? 0) - wanted) / 2 & ~15 : 0;
        int count = frames.Read(start, probe, wanted / 2, CancellationToken.None);
        if (count == 0)
            throw NoSamples(recording.Name);

        ReadOnlySpan<byte> samples = probe.AsSpan(0, count * format.BytesPerSample);
        if (name.SaysAudio)
            container.Warnings.Add($"By its name, '{recording.Name}' is demodulated audio, not I/Q. Open it in an audio player.");
        else if (SampleProbe.Contradicts(samples, format.Encoding))
            container.Warnings.Add(WrongType(recording, samples));

        if (container.Channels > 1 && recording.Channel == 0)
            container.Warnings.Add($"'{recording.Name}' has {container.Channels} channels. This is channel 0; --channel picks another.");
    }

    public static SdrException UnknownFormat(string name, ByteSource data, RecordingFacts facts)
    {
        long start = data.SeeksInstantly ? Math.Max(0, (data.Length ?? 0) - SampleProbe.ProbeBytes) / 2 & ~15 : 0;
        byte[] probe = data.ReadUpTo(start, SampleProbe.ProbeBytes);
        if (probe.Length == 0)
            return NoSamples(name);

        bool lacksRate = facts.SampleRateHz is null;
        string problem = $"'{name}' does not say what type its samples are{(lacksRate ? ", or their rate" : "")}.";
        if (!probe.AsSpan().ContainsAnyExceptInRange((byte)'\t', (byte)'~'))
            return new($"{problem} It looks like text. If it does hold samples, pass --format{(lacksRate ? " and --rate" : "")}.");
        return new(Likely(probe, isComplex: true) is { } likely
            ? $"{problem}\nThey look like {Describe(likely)}: pass --format {likely}{(lacksRate ? " and " + UsualRate(likely) : "")}."
            : $"{problem}\nThey look like no type in particular: pass --format (cu8 from rtl_sdr, cs8 from hackrf_transfer, " +
              $"cf32 from GNU Radio, or cs16){(lacksRate ? " and --rate" : "")}.");
    }

    public static string UsualRate(SampleFormat format) => format.Name switch
    {
        "cu8" => "--rate 2.048M (the default of rtl_sdr)",
        "cs8" => "--rate 10M (the default of hackrf_transfer)",
        _ => "--rate 2.4M (or whatever it was recorded at)",
    };

    private static SdrException NoSamples(string name) =>
        new($"'{name}' is empty: it holds no samples. Check that the program that made it received any.");

    private static string WrongType(Recording recording, ReadOnlySpan<byte> samples) =>
        $"The samples of '{recording.Name}' do not look like {recording.Format} (from {recording.Facts.Format!.Origin}). " +
        (Likely(samples, recording.Format.IsComplex) is { } likely && likely != recording.Format
            ? $"They look like {Describe(likely)}: try --format {likely}."
            : "If all you get is noise, pass the right --format.");

    private static SampleFormat? Likely(ReadOnlySpan<byte> samples, bool isComplex) =>
        SampleProbe.Guess(samples, out _) is { } encoding ? new SampleFormat(encoding, isComplex) : null;

    private static string Describe(SampleFormat format) =>
        format.Name[1] switch { 'f' => "", 'u' => "unsigned ", _ => "signed " } +
        $"{format.BytesPerComponent * 8}-bit {(format.Name[1] == 'f' ? "floats" : "integers")}";
}
