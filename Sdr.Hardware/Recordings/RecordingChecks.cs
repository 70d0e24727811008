using System.Numerics;
using Sdr.Dsp;
using Sdr.Hardware.Recordings.Bytes;
using Sdr.Hardware.Recordings.Formats;

namespace Sdr.Hardware.Recordings;

/// <summary>Looks at a few of a recording's samples, and says what the user should know before trusting it.</summary>
internal static class RecordingChecks
{
    private const double HighestAudioRateHz = 48_000;

    public static void Run(Recording recording, FrameReader frames, FileName name, List<string> warnings)
    {
        Container container = recording.Container;
        ReadOnlySpan<byte> samples = Probe(recording, frames, 0.5);
        if (samples.IsEmpty)
            throw NoSamples(recording.Name);

        // One burst of bad samples does not make the type wrong, so a second place has to agree.
        SampleEncoding encoding = recording.Format.Encoding;
        if (name.SaysAudio)
            warnings.Add($"By its name, '{recording.Name}' is demodulated audio, not I/Q. Open it in an audio player.");
        else if (SampleProbe.Contradicts(samples, encoding) && (SampleProbe.Contradicts(Probe(recording, frames, 0.1), encoding)
            || SampleProbe.Contradicts(Probe(recording, frames, 0.9), encoding)))
            warnings.Add(WrongType(recording, samples));
        else if (container.MayBeAudio && LooksLikeAudio(recording, samples))
            warnings.Add($"'{recording.Name}' looks like audio, not I/Q. If it is, open it in an audio player.");

        if (name.CenterDoubt is not null && ReferenceEquals(recording.Facts.CenterHz, name.Facts.CenterHz))
            warnings.Add(name.CenterDoubt);
        if (name.RateDoubt is not null && ReferenceEquals(recording.Facts.SampleRateHz, name.Facts.SampleRateHz))
            warnings.Add(name.RateDoubt);
        if (container.Channels > 1 && recording.Channel == 0)
            warnings.Add($"'{recording.Name}' has {container.Channels} channels. This is channel 0; --channel picks another.");
    }

    public static SdrException UnknownFormat(string name, ByteSource data, RecordingFacts facts, List<string> warnings)
    {
        long start = data.SeeksInstantly ? Math.Max(0, (data.Length ?? 0) - SampleProbe.ProbeBytes) / 2 & ~15 : 0;
        byte[] probe = data.ReadUpTo(start, SampleProbe.ProbeBytes);
        if (probe.Length == 0)
            return NoSamples(name);

        bool lacksRate = facts.SampleRateHz is null;
        string problem = (warnings is [var cause, ..] ? cause + " " : "") +
            $"'{name}' does not say what type its samples are{(lacksRate ? ", or their rate" : "")}.";
        if (!probe.AsSpan().ContainsAnyExceptInRange((byte)'\t', (byte)'~'))
            return new(
                $"{problem} It looks like text. If it does hold samples, pass --format{(lacksRate ? " and --rate" : "")}.");
        return new(Likely(probe, isComplex: true) is { } likely
            ? $"{problem}\nThey look like {Describe(likely)}: " +
                $"pass --format {likely}{(lacksRate ? " and " + UsualRate(likely) : "")}."
            : $"{problem}\nThey look like no type in particular: pass --format (cu8 from rtl_sdr, cs8 from hackrf_transfer, " +
              $"cf32 from GNU Radio, or cs16){(lacksRate ? " and --rate" : "")}.");
    }

    public static string UsualRate(SampleFormat format) => format.Name switch
    {
        "cu8" => "--rate 2.048M (the default of rtl_sdr)",
        "cs8" => "--rate 10M (the default of hackrf_transfer)",
        _ => "--rate 2.4M (or whatever it was recorded at)",
    };

    /// <summary>A few samples from a share of the way through; from the start, where seeking is slow.</summary>
    private static ReadOnlySpan<byte> Probe(Recording recording, FrameReader frames, double place)
    {
        byte[] probe = new byte[SampleProbe.ProbeBytes];
        int size = recording.Format.BytesPerSample, wanted = probe.Length / size;
        long room = recording.Container.Data.SeeksInstantly ? Math.Max(0, (recording.SampleCount ?? 0) - wanted) : 0;
        return probe.AsSpan(0, size * frames.Read((long)(room * place) & ~15, probe, wanted / 2, CancellationToken.None));
    }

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

    /// <summary>Only a file at a sound card's rate that names no centre is suspected.</summary>
    private static bool LooksLikeAudio(Recording recording, ReadOnlySpan<byte> samples) =>
        recording.Facts is { CenterHz: null, SampleRateHz.Value: <= HighestAudioRateHz }
        && (!recording.Format.IsComplex || Impropriety(recording.Format, samples) > 0.5);

    /// <summary>
    /// The largest |E[z(n) z(n + k)]| / E[|z|²] over short lags. It is near 0 for I/Q, whose phase is arbitrary,
    /// and near 1 for two channels of sound.
    /// </summary>
    private static double Impropriety(SampleFormat format, ReadOnlySpan<byte> samples)
    {
        const int Lags = 64;
        int count = samples.Length / format.BytesPerSample;
        float[] i = new float[count], q = new float[count];
        SampleDecoder.Decode(format, samples, new IqSpan(i, q));
        var mean = new Complex(i.Average(), q.Average());
        Complex[] z = [.. i.Select((value, n) => new Complex(value, q[n]) - mean)];

        double power = z.Sum(value => value.Magnitude * value.Magnitude), largest = 0;
        for (int lag = 0; lag < Lags; lag++)
        {
            Complex sum = 0;
            for (int n = lag; n < count; n++)
                sum += z[n] * z[n - lag];
            largest = Math.Max(largest, sum.Magnitude);
        }
        return count >= Lags && power > 0 ? largest / power : 0;
    }
}
