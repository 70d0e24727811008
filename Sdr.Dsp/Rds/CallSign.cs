namespace Sdr.Dsp.Rds;

/// <summary>The four-letter call signs that RBDS packs into PI codes.</summary>
internal static class CallSign
{
    private const int FirstK = 0x1000;
    private const int FirstW = 0x54A8;
    private const int LastW = 0x994F;

    /// <summary>
    /// Null for a network, for a three-letter call, and for a code that starts with 1: stations that carry traffic data put
    /// that digit in place of their own.
    /// </summary>
    public static string? FromPi(ushort pi)
    {
        int code = pi switch
        {
            >= 0xAFA0 and <= 0xAFA9 => (pi & 0xF) << 12,
            >= 0xAF00 and <= 0xAFFF => (pi & 0xFF) << 8,
            >= 0xA000 and <= 0xAEFF => (pi & 0xF00) << 4 | pi & 0xFF,
            _ => pi,
        };
        if (code is < FirstK or > LastW || pi >> 12 == 1)
            return null;
        (char first, int rest) = code < FirstW ? ('K', code - FirstK) : ('W', code - FirstW);
        return new string([first, (char)('A' + rest / 676), (char)('A' + rest / 26 % 26), (char)('A' + rest % 26)]);
    }
}
