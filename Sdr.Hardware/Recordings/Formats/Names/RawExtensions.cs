namespace Sdr.Hardware.Recordings.Formats.Names;

/// <summary>The extensions that name a headerless file's sample type.</summary>
internal static class RawExtensions
{
    /// <summary>The type for a word such as <c>cu8</c> or <c>cfile</c>, in any letter case; null if it names none.</summary>
    public static SampleFormat? Find(string word) => SampleFormat.Find(word.ToLowerInvariant() switch
    {
        "fc32" or "cfile" or "complex" => "cf32",
        "fc64" => "cf64",
        "sc32" or "c32" or "ci32" => "cs32",

        // Universal Radio Hacker counts the bits of the pair.
        "sc16" or "c16" or "ci16" or "complex32s" => "cs16",
        "complex32u" => "cu16",
        "sc8" or "c8" or "ci8" or "complex16s" => "cs8",
        "uc8" or "data" or "complex16u" => "cu8",
        "f32" or "f64" or "s32" or "s16" or "u16" or "s8" or "u8" => "r" + word,
        _ => word,
    });

    /// <summary>SatDump before 1.2 gave I/Q the extensions that elsewhere mean real samples.</summary>
    public static SampleFormat? OfPath(string path)
    {
        string extension = Path.GetExtension(path).TrimStart('.');
        SampleFormat? format = Find(extension);
        return format is { IsComplex: false } real && !extension.StartsWith('r') && IsSatDumpName(Path.GetFileName(path))
            ? real with { IsComplex = true }
            : format;
    }

    /// <summary>Its <c>1024000SPS_137900000Hz</c> is known by its capitals, or in any case after its form of the time.</summary>
    private static bool IsSatDumpName(string name)
    {
        bool hasTime = NamingConvention.Find(name, out _, out _)?.Program == NamingConvention.SatDump;
        StringComparison comparison = hasTime ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        int at = name.IndexOf("SPS_", comparison);
        return at > 0 && char.IsAsciiDigit(name[at - 1])
            && name.AsSpan(at + 4).TrimStart("0123456789").StartsWith("Hz", comparison);
    }
}
