namespace Sdr.Hardware;

/// <summary>How one number is stored. Always little-endian: readers reorder what is not.</summary>
internal enum SampleEncoding { U8, S8, U16, S16, S24, U32, S32, F32, F64 }

internal static class SampleEncodings
{
    extension(SampleEncoding encoding)
    {
        public int Bytes => encoding switch
        {
            SampleEncoding.U8 or SampleEncoding.S8 => 1,
            SampleEncoding.U16 or SampleEncoding.S16 => 2,
            SampleEncoding.S24 => 3,
            SampleEncoding.F64 => 8,
            _ => 4,
        };

        public bool IsFloat => encoding is SampleEncoding.F32 or SampleEncoding.F64;
    }
}

/// <summary>The type of a source's samples: I then Q, or one real number.</summary>
internal readonly record struct SampleFormat(SampleEncoding Encoding, bool IsComplex)
{
    public static SampleFormat Cu8 => new(SampleEncoding.U8, true);

    public static SampleFormat Cs8 => new(SampleEncoding.S8, true);

    public static SampleFormat Cs16 => new(SampleEncoding.S16, true);

    public static SampleFormat Cf32 => new(SampleEncoding.F32, true);

    public static IReadOnlyList<SampleFormat> All { get; } = ListAll();

    public int BytesPerComponent => Encoding.Bytes;

    public int BytesPerSample => BytesPerComponent * (IsComplex ? 2 : 1);

    /// <summary>The name that <c>--format</c> takes, such as <c>cu8</c> or <c>rf32</c>.</summary>
    public string Name => (IsComplex ? "c" : "r") + Encoding switch
    {
        SampleEncoding.U8 or SampleEncoding.U16 or SampleEncoding.U32 => "u",
        SampleEncoding.F32 or SampleEncoding.F64 => "f",
        _ => "s",
    } + BytesPerComponent * 8;

    public static SampleFormat? Find(string name)
    {
        foreach (SampleFormat format in All)
        {
            if (format.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                return format;
        }
        return null;
    }

    /// <summary>For a name that a library user passes.</summary>
    public static SampleFormat Parse(string format) =>
        Find(format) ?? throw new ArgumentException($"'{format}' is not one of {string.Join(", ", All)}.", nameof(format));

    public override string ToString() => Name;

    private static SampleFormat[] ListAll()
    {
        const int Encodings = (int)SampleEncoding.F64 + 1;
        var all = new SampleFormat[2 * Encodings];
        for (int k = 0; k < all.Length; k++)
            all[k] = new((SampleEncoding)(k % Encodings), k < Encodings);
        return all;
    }
}
