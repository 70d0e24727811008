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

    public static SampleFormat? OfPath(string path) => Find(Path.GetExtension(path).TrimStart('.'));
}
