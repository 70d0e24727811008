using System.Numerics;
using Sdr.Dsp;
using Sdr.Hardware.Recordings.Formats;
using Sdr.Hardware.Recordings.Formats.Names;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Recordings;

/// <summary>Looks at a few of a recording's samples, and says what the user should know before trusting it.</summary>
internal static class RecordingChecks
{
    private const double HighestAudioRateHz = 48_000;
    private const int MostProbes = 3;

    /// <summary>Where to look, as shares of the way through, in order. Later ones stand in for those that are silent.</summary>
    private static readonly double[] Places = [0.5, 0.1, 0.9, 0.3, 0.7, 0, 1];

    public static void Run(Recording recording, FrameReader frames, FileName name, List<string> warnings)
    {
        Container container = recording.Container;
        List<byte[]> probes = Probe(container.Data, place => ReadAt(recording, frames, place));
        if (probes[0].Length == 0)
            throw NoSamples(recording.Name);

        // One burst of bad samples does not make the type wrong, so most of the places have to agree.
        List<byte[]> misfits = probes.FindAll(probe => SampleProbe.Contradicts(probe, recording.Format.Encoding));
        if (name.SaysAudio)
            warnings.Add($"By its name, '{recording.Name}' is demodulated audio, not I/Q. Open it in an audio player.");
        else if (2 * misfits.Count > probes.Count)
            warnings.Add(WrongType(recording, misfits[0]));
        else if (container.MayBeAudio && LooksLikeAudio(recording, probes[0]))
            warnings.Add($"'{recording.Name}' looks like audio, not I/Q. If it is, open it in an audio player.");

        if (name.CenterWarning is not null && ReferenceEquals(recording.Facts.CenterHz, name.Facts.CenterHz))
            warnings.Add(name.CenterWarning);
        if (name.RateWarning is not null && ReferenceEquals(recording.Facts.SampleRateHz, name.Facts.SampleRateHz))
            warnings.Add(name.RateWarning);
        if (container.Channels > 1 && recording.ChannelIndex == 0)
            warnings.Add($"'{recording.Name}' has {container.Channels} channels. This is channel 0; --channel picks another.");
    }

    public static SdrException UnknownFormat(string name, ByteSource data, RecordingFacts facts, List<string> warnings)
    {
        long room = Math.Max(0, (data.Length ?? 0) - SampleProbe.ProbeBytes);
        byte[] probe = Probe(data, place => data.ReadUpTo((long)(room * place) & ~15, SampleProbe.ProbeBytes))[0];
        if (probe.Length == 0)
            return NoSamples(name);

        bool lacksRate = facts.SampleRateHz is null;
        string cause = warnings.Count > 0 ? warnings[0] + " " : "", andRate = lacksRate ? " and --rate" : "";
        string problem = $"{cause}'{name}' does not say what type its samples are{(lacksRate ? ", or their rate" : "")}.";
        if (!probe.AsSpan().ContainsAnyExceptInRange((byte)'\t', (byte)'~'))
            return new($"{problem} It looks like text. If it does hold samples, pass --format{andRate}.");
        if (Likely(probe, isComplex: true) is not { } likely)
        {
            return new($"{problem}\nThey look like no type in particular: pass --format (cu8 from rtl_sdr, " +
                $"cs8 from hackrf_transfer, cf32 from GNU Radio, or cs16){andRate}.");
        }
        return new($"{problem}\nThey look like {Describe(likely)}: pass --format {likely}{andRate}."
            + (lacksRate ? " " + RateGuess(likely) : ""));
    }

    public static string RateGuess(SampleFormat format) => "The samples do not show their rate, so ask whoever recorded them."
        + format.Name switch
        {
            "cu8" => " As a guess only: rtl_sdr's default is 2.048M.",
            "cs8" => " As a guess only: hackrf_transfer's default is 10M.",
            _ => "",
        };

    /// <summary>A few stretches that are not silent, or else the start. Where seeking is slow, only the start.</summary>
    private static List<byte[]> Probe(ByteSource data, Func<double, byte[]> readAt)
    {
        var probes = new List<byte[]>();
        for (int k = 0; data.SeeksInstantly && k < Places.Length && probes.Count < MostProbes; k++)
        {
            if (readAt(Places[k]) is [byte first, ..] probe && probe.AsSpan().ContainsAnyExcept(first))
                probes.Add(probe);
        }
        return probes.Count > 0 ? probes : [readAt(0)];
    }

    private static byte[] ReadAt(Recording recording, FrameReader frames, double place)
    {
        byte[] probe = new byte[SampleProbe.ProbeBytes];
        int size = recording.Format.BytesPerSample, wanted = probe.Length / size;
        long room = Math.Max(0, (recording.SampleCount ?? 0) - wanted);
        int count = frames.Read((long)(room * place) & ~15, probe, wanted / 2, CancellationToken.None);
        return probe.AsSpan(0, size * count).ToArray();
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
