using System.Globalization;

namespace Sdr.Hardware.Recordings.Formats.Names;

/// <summary>What a file's name says of it.</summary>
/// <param name="Facts">Its type, rate, centre and time.</param>
/// <param name="SaysAudio">Whether it is marked as demodulated sound.</param>
/// <param name="CenterWarning">A warning, if the name gives more than one centre, or one that may be the rate.</param>
/// <param name="RateWarning">The same for the rate.</param>
internal sealed record FileName(
    RecordingFacts Facts, bool SaysAudio = false, string? CenterWarning = null, string? RateWarning = null)
{
    /// <param name="name">The name, without folders.</param>
    /// <param name="isRaw">Whether the file has no header, so that its name is all there is to go on.</param>
    /// <param name="knownRateHz">The rate that a flag or the header gives.</param>
    public static FileName Read(string name, bool isRaw, double? knownRateHz = null)
    {
        string stem = Path.GetFileNameWithoutExtension(name);
        var type = RecordingFacts.From("the extension", RawExtensions.OfPath(name));
        bool isDemodulated = Ends(name, ".am.s16") || Ends(name, ".fm.s16");
        return FirstDigit(stem) < 0 ? new(type, isDemodulated) : Read(name, stem, type, isRaw, isDemodulated, knownRateHz);
    }

    private static FileName Read(string name, string stem, RecordingFacts type, bool isRaw, bool isAudio, double? knownRateHz)
    {
        var convention = NamingConvention.Find(name, out int[] t, out string rest);
        string origin = convention?.Program is { } program ? $"the file name ({program})" : "the file name";
        bool isUrh = convention == NamingConvention.Urh || Ends(name, ".coco")
            || name.Contains(".complex", StringComparison.OrdinalIgnoreCase);
        var quantities = new NamedQuantities(name, isRaw, isUrh, convention is null ? knownRateHz : null);
        RecordingFacts facts = SigDiggerFacts(stem)
            .Or(RecordingFacts.From(origin, TypeWord(stem), quantities.RateHz, quantities.CenterHz));

        // ".data" says less than a type spelt out elsewhere in the name.
        facts = Ends(name, ".data") ? facts.Or(type) : type.Or(facts);
        if (convention is null)
            return new(facts, isAudio, quantities.CenterWarning, quantities.RateWarning);

        string[] words = Path.GetFileNameWithoutExtension(rest).ToLowerInvariant().Split('_', ' ');
        bool isIq = Array.IndexOf(words, "iq") >= 0, isWav = Ends(name, ".wav");
        isAudio |= Array.IndexOf(words, "af") >= 0;
        bool isKiwi = convention == NamingConvention.Kiwi && isWav && Whole(words[0]) is not null;
        if (convention == NamingConvention.Gqrx && words is [var center, var rate, ..])
        {
            SampleFormat? format = words.Contains("fc") ? SampleFormat.Cf32 : null;
            facts = RecordingFacts.From(origin, format, Whole(rate), Whole(center)).Or(facts);
        }
        else if (convention == NamingConvention.Gqrx || isKiwi)
        {
            facts = RecordingFacts.From(origin, centerHz: Whole(words[0])).Or(facts);
            isAudio = isWav && !isIq;
        }
        else if (convention == NamingConvention.SdrPlusPlus)
        {
            isAudio = name.StartsWith("audio_", StringComparison.OrdinalIgnoreCase);
        }

        // SDR# began marking I/Q when it changed to UTC.
        DateTimeKind zone = convention == NamingConvention.Sdrsharp && !isIq && !isAudio ? DateTimeKind.Local : convention.Zone;
        facts = facts.Or(RecordingFacts.From(
            zone == DateTimeKind.Local ? origin + ", taken as this computer's local time" : origin,
            start: CalendarTime.From(t[0], t[1], t[2], t[3], t[4], t[5] + t[6] / 1000.0, zone)));
        return new(facts, isAudio, quantities.CenterWarning, quantities.RateWarning);
    }

    /// <summary>The name ends in <c>RATE_CENTRE_float32_iq</c>. Older ones have no time before that.</summary>
    private static RecordingFacts SigDiggerFacts(string stem)
    {
        int end = stem.IndexOf("_float32_iq", StringComparison.OrdinalIgnoreCase);
        return end > 0 && stem.Contains("sigdigger_", StringComparison.OrdinalIgnoreCase)
            && stem[..end].Split('_') is [.., var rate, var center]
            ? RecordingFacts.From("the file name (SigDigger)", SampleFormat.Cf32, Whole(rate), Whole(center))
            : new();
    }

    /// <summary>rtl_433 takes a complex type from anywhere in the name; the last wins.</summary>
    private static SampleFormat? TypeWord(string stem)
    {
        SampleFormat? format = null;
        foreach (string word in stem.Split(['_', '-', '.', ' ']))
        {
            if (FirstDigit(word) >= 2 && RawExtensions.Find(word) is { IsComplex: true } named)
                format = named;
        }
        return format;
    }

    private static double? Whole(string word) =>
        long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value : null;

    private static int FirstDigit(string text) => text.AsSpan().IndexOfAnyInRange('0', '9');

    private static bool Ends(string name, string ending) => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
}
