using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Text;

namespace Sdr.Receiver.Bands;

/// <summary>
/// Works out the system's region without .NET's culture data, which this program does not load.
/// The time zone comes first, since people everywhere run their computers as en_US.
/// </summary>
internal static partial class SystemRegion
{
    private const string ZoneTable = "/usr/share/zoneinfo/zone.tab";
    private const string CoreFoundation = "/System/Library/Frameworks/CoreFoundation.framework/CoreFoundation";

    public static Region? Detect() =>
        FromTimeZone(TimeZoneName()) ?? FromPlatform() ?? FromLocale(Environment.GetEnvironmentVariable);

    /// <summary>From a name such as <c>Europe/Berlin</c>, or a path that ends in one. UTC says nothing.</summary>
    public static Region? FromTimeZone(string? zone)
    {
        if (string.IsNullOrEmpty(zone))
            return null;
        const string Folder = "zoneinfo/";

        // The string method would load the culture machinery, which costs milliseconds at every start.
        int folderAt = zone.AsSpan().LastIndexOf(Folder);
        zone = folderAt < 0 ? zone.TrimStart(':') : zone[(folderAt + Folder.Length)..];
        int slash = zone.IndexOf('/');
        if (slash < 0)
            return null;
        return zone[..slash] switch
        {
            "Etc" => null,
            "Europe" => Region.Europe,
            "Africa" => Region.Africa,
            "Australia" => Region.Oceania,
            "US" or "Canada" or "Mexico" => Region.NorthAmerica,
            "America" => FromZoneTable(zone) ?? Region.NorthAmerica,
            "Asia" => FromZoneTable(zone) ?? Region.Asia,
            _ => FromZoneTable(zone),
        };
    }

    /// <summary>From the first locale variable that is set, such as <c>de_AT.UTF-8@euro</c>.</summary>
    public static Region? FromLocale(Func<string, string?> variable)
    {
        // Desktops keep the language in LANG, and the country in the variables for formats.
        string[] names = ["LC_ALL", "LC_ADDRESS", "LC_MEASUREMENT", "LC_MONETARY", "LANG", "LC_CTYPE"];
        foreach (string name in names)
        {
            if (variable(name) is not { Length: > 0 } locale)
                continue;
            int country = locale.IndexOf('_') + 1;
            return country > 0 && country + 2 <= locale.Length ? Region.Find(locale.Substring(country, 2)) : null;
        }
        return null;
    }

    private static string? TimeZoneName()
    {
        if (Environment.GetEnvironmentVariable("TZ") is { Length: > 0 } zone)
            return zone;
        try
        {
            return OperatingSystem.IsWindows() ? null : new FileInfo("/etc/localtime").LinkTarget;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>The table's lines are: country, position, zone and perhaps a comment, with tabs between.</summary>
    private static Region? FromZoneTable(string zone)
    {
        try
        {
            string table = Encoding.Latin1.GetString(File.ReadAllBytes(ZoneTable));
            int at = Math.Max(
                table.IndexOf("\t" + zone + "\t", StringComparison.Ordinal),
                table.IndexOf("\t" + zone + "\n", StringComparison.Ordinal));
            return at < 0 ? null : Region.Find(table.Substring(table.LastIndexOf('\n', at) + 1, 2));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static Region? FromPlatform() =>
        OperatingSystem.IsWindowsVersionAtLeast(10, 0, 16299) ? FromWindows() : OperatingSystem.IsMacOS() ? FromMacOS() : null;

    [SupportedOSPlatform("windows10.0.16299")]
    private static unsafe Region? FromWindows()
    {
        const int Capacity = 16;
        char* country = stackalloc char[Capacity];
        return GetUserDefaultGeoName(country, Capacity) > 0 ? Region.Find(new string(country)) : null;
    }

    [SupportedOSPlatform("macos")]
    private static unsafe Region? FromMacOS()
    {
        const int Capacity = 16;
        const uint Utf8 = 0x0800_0100;
        nint countryKey = Marshal.ReadIntPtr(NativeLibrary.GetExport(NativeLibrary.Load(CoreFoundation), "kCFLocaleCountryCode"));
        nint locale = CFLocaleCopyCurrent();
        nint code = CFLocaleGetValue(locale, countryKey);
        sbyte* country = stackalloc sbyte[Capacity];
        bool isKnown = code != 0 && CFStringGetCString(code, country, Capacity, Utf8) != 0;
        CFRelease(locale);
        return isKnown ? Region.Find(new string(country)) : null;
    }

    [LibraryImport("kernel32.dll")]
    private static unsafe partial int GetUserDefaultGeoName(char* name, int capacity);

    [LibraryImport(CoreFoundation)]
    private static partial nint CFLocaleCopyCurrent();

    [LibraryImport(CoreFoundation)]
    private static partial nint CFLocaleGetValue(nint locale, nint key);

    [LibraryImport(CoreFoundation)]
    private static unsafe partial byte CFStringGetCString(nint text, sbyte* buffer, nint capacity, uint encoding);

    [LibraryImport(CoreFoundation)]
    private static partial void CFRelease(nint value);
}
