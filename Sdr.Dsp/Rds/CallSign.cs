namespace Sdr.Dsp.Rds;

/// <summary>The call signs that RBDS packs into PI codes.</summary>
internal static class CallSign
{
    private const int FirstK = 0x1000;
    private const int FirstW = 0x54A8;
    private const int LastW = 0x994F;

    /// <summary>The three-letter calls of NRSC-4-B, table D.7, from 0x9950 on, 16 to a line.</summary>
    private const string ThreeLetterCalls =
        "KEX KFH KFI KGA KGO KGU KGW KGY KID KIT KJR KLO KLZ KMA KMJ KNX " +
        "KOA --- --- --- KQV KSL KUJ KVI KWG --- --- KYW --- WBZ WDZ WEW " +
        "--- WGL WGN WGR --- WHA WHB WHK WHO --- WIP WJR WKY WLS WLW --- " +
        "--- WOC --- WOL WOR --- --- --- WWJ WWL --- --- --- --- --- --- " +
        "KDB KGB KOY KPQ KSD KUT KXL KXO --- WBT WGH WGY WHP WIL WMC WMT " +
        "WOI WOW WRR WSB WSM KBW KCY KDF --- --- KHQ KOB --- --- --- --- " +
        "--- --- --- WIS WJW WJZ --- --- --- WRC ";

    /// <summary>
    /// Null for a network, and for a code that starts with 1: stations that carry
    /// traffic data put that digit in place of their own.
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
        if (4 * (code - LastW - 1) is >= 0 and int at && at < ThreeLetterCalls.Length)
            return ThreeLetterCalls[at] == '-' ? null : ThreeLetterCalls.Substring(at, 3);
        if (code is < FirstK or > LastW || pi >> 12 == 1)
            return null;
        (char first, int rest) = code < FirstW ? ('K', code - FirstK) : ('W', code - FirstW);
        return new string([first, (char)('A' + rest / 676), (char)('A' + rest / 26 % 26), (char)('A' + rest % 26)]);
    }
}
