namespace Sdr.Receiver.Bands;

/// <summary>A part of the world whose stations share a de-emphasis, an RDS dialect and a band plan.</summary>
internal sealed class Region
{
    private static readonly List<Region> Known = [];

    /// <summary>ISO 3166 codes, a space between each two.</summary>
    private readonly string _countries;

    private Region(string name, int ituRegion, string countries)
    {
        Name = name;
        ItuRegion = ituRegion;
        _countries = countries;
        Known.Add(this);
    }

    public static Region Europe { get; } = new("europe", 1,
        "EU UK AD AL AM AT AX AZ BA BE BG BY CH CY CZ DE DK EE ES FI FO FR GB GE GG GI GL GR HR HU IE IM IS IT JE KG KZ LI LT LU "
        + "LV MC MD ME MK MN MT NL NO PL PT RO RS RU SE SI SJ SK SM TJ TM TR UA UZ VA XK")
    { HasLongWave = true, HasNarrowAirband = true };

    /// <summary>With the Middle East, which shares its ITU region.</summary>
    public static Region Africa { get; } = new("africa", 1,
        "AE AO BF BH BI BJ BW CD CF CG CI CM CV DJ DZ EG EH ER ET GA GH GM GN GQ GW IL IQ JO KE KM KW LB LR LS LY MA MG ML MR MU "
        + "MW MZ NA NE NG OM PS QA RE RW SA SC SD SH SL SN SO SS ST SY SZ TD TG TN TZ UG YE YT ZA ZM ZW")
    { HasLongWave = true };

    public static Region NorthAmerica { get; } = new("north-america", 2, "US CA MX PR VI")
    { DeemphasisMicroseconds = 75, UsesRbds = true, FmLowHz = 87.9e6, FmStepHz = 200e3 };

    /// <summary>With Central America and the Caribbean.</summary>
    public static Region SouthAmerica { get; } = new("south-america", 2,
        "AG AI AR AW BB BL BM BO BQ BR BS BZ CL CO CR CU CW DM DO EC FK GD GF GP GT GY HN HT JM KN KY LC MF MQ MS NI PA PE PM PY "
        + "SR SV SX TC TT UY VC VE VG")
    { DeemphasisMicroseconds = 75 };

    public static Region Asia { get; } = new("asia", 3,
        "AF BD BN BT CN HK ID IN IO IR KH KP LA LK MM MO MV MY NP PH PK SG TH TL TW VN");

    public static Region Japan { get; } = new("japan", 3, "JP") { FmLowHz = 76e6, FmHighHz = 99e6 };

    public static Region Korea { get; } =
        new("korea", 3, "KR") { DeemphasisMicroseconds = 75, FmLowHz = 88.1e6, FmStepHz = 200e3 };

    public static Region Oceania { get; } = new("oceania", 3,
        "AS AU CC CK CX FJ FM GU KI MH MP NC NF NR NU NZ PF PG PN PW SB TK TO TV VU WF WS");

    public static IReadOnlyList<Region> All => Known;

    /// <summary>What <c>--region</c> takes, for help and error messages.</summary>
    public static string Choices => string.Join(", ", Known) + ", or a country code such as US or DE";

    /// <summary>The name that <c>--region</c> takes.</summary>
    public string Name { get; }

    public int ItuRegion { get; }

    public double DeemphasisMicroseconds { get; private init; } = 50;

    /// <summary>Whether programme types and call signs follow RBDS.</summary>
    public bool UsesRbds { get; private init; }

    /// <summary>The lowest FM channel, from which the others are counted.</summary>
    public double FmLowHz { get; private init; } = 87.5e6;

    public double FmHighHz { get; private init; } = 108e6;

    public double FmStepHz { get; private init; } = 100e3;

    public bool HasLongWave { get; private init; }

    /// <summary>Whether airband channels are 8.33 kHz apart rather than 25 kHz.</summary>
    public bool HasNarrowAirband { get; private init; }

    public BandPlan BandPlan => field ??= new BandPlan(this);

    /// <summary>The region of this name or two-letter country code, in any letter case; or null.</summary>
    public static Region? Find(string nameOrCountry)
    {
        string key = nameOrCountry.Trim().Replace(' ', '-').Replace('_', '-');
        if (key.Equals("usa", StringComparison.OrdinalIgnoreCase))
            return NorthAmerica;
        bool isCountry = key.Length == 2 && char.IsAsciiLetter(key[0]) && char.IsAsciiLetter(key[1]);
        foreach (Region region in Known)
        {
            if (isCountry
                ? region._countries.Contains(key.ToUpperInvariant(), StringComparison.Ordinal)
                : region.Name.Equals(key, StringComparison.OrdinalIgnoreCase))
            {
                return region;
            }
        }
        return null;
    }

    /// <summary>Where this computer seems to be; Europe if nothing says.</summary>
    public static Region FromSystem() => SystemRegion.Detect() ?? Europe;

    public override string ToString() => Name;
}
