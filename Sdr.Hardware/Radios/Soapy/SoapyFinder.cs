using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Radios.Soapy;

/// <summary>Looks for radios one driver at a time, because asking all of SoapySDR at once would search the network.</summary>
internal static class SoapyFinder
{
    /// <summary>Drivers that search the network, or that offer a sound card as a radio. They are used only by name.</summary>
    private static readonly string[] NotLocalRadios =
        ["remote", "audio", "null", "afedri", "iris", "netsdr", "plutosdr", "redpitaya", "rfspace", "rtltcp", "spyserver"];

    /// <summary>The drivers that are a source by themselves.</summary>
    private static readonly string[] NamedSources = ["rtlsdr", "hackrf"];

    /// <summary>Each radio that matches the arguments, as the arguments that open it.</summary>
    public static List<Dictionary<string, string>> Find(IReadOnlyDictionary<string, string> arguments)
    {
        IReadOnlySet<string> installed = SoapyLibrary.Load();
        if (arguments.TryGetValue("driver", out string? named))
        {
            return installed.Contains(named)
                ? [.. SoapyDevice.Find(arguments)]
                : throw new SdrException(SoapyDiagnosis.Here.NoModule(DriverLog.Lines, named));
        }

        var found = new List<Dictionary<string, string>>();
        foreach (string driver in NamedSources.Where(installed.Contains).Union(installed.Except(NotLocalRadios).Order()))
        {
            var query = new Dictionary<string, string>(arguments) { ["driver"] = driver };

            // UHD broadcasts unless it is asked for its USB radios alone.
            if (driver == "uhd")
                query.TryAdd("type", "b200");
            found.AddRange(SoapyDevice.Find(query));
        }
        return found;
    }

    public static RadioSurvey Survey()
    {
        try
        {
            string[] missing = [.. NamedSources.Except(SoapyLibrary.Load())];
            long mark = DriverLog.Mark();
            List<Dictionary<string, string>> found = Find(new Dictionary<string, string>());
            string printed = DriverLog.Since(mark);

            List<string> advice = [];
            if (SoapyDiagnosis.Here.HiddenRadio(printed) is string hidden)
                advice.Add(hidden);
            else if (found.Count == 0 && missing.Length < NamedSources.Length)
                advice.Add(SoapyDiagnosis.Here.NoneListed);
            advice.AddRange(found.Where(radio => !IsUnavailable(radio))
                .Select(radio => SoapyDiagnosis.UnsupportedBlogV4(radio, printed)).OfType<string>().Distinct());
            if (found.Count == 0 && missing.Length > 0)
                advice.Add(SoapyDiagnosis.Here.NoModule(DriverLog.Lines, missing));
            return new([.. found.Select(radio => Describe(radio, found, printed))], advice);
        }
        catch (SdrException error)
        {
            return new([], [error.Message]);
        }
    }

    /// <summary>The RTL-SDR driver lists a dongle that it could not open.</summary>
    public static bool IsUnavailable(Dictionary<string, string> radio) => radio.GetValueOrDefault("tuner") == "unavailable";

    public static bool IsBlogV4(IReadOnlyDictionary<string, string> radio) =>
        radio.GetValueOrDefault("product", "").StartsWith("Blog V4", StringComparison.Ordinal);

    private static RadioListing Describe(Dictionary<string, string> radio, List<Dictionary<string, string>> all, string printed)
    {
        string driver = radio["driver"];
        string serial = radio.GetValueOrDefault("serial", "");
        List<Dictionary<string, string>> alike = all.FindAll(other => other["driver"] == driver);
        string source = NamedSources.Contains(driver) ? driver : $"soapy:driver={driver}";
        if (alike.Count > 1 && serial.Length > 0)
            source += (NamedSources.Contains(driver) ? ":" : ",") + $"serial={serial}";

        // An RSPduo is listed once for each of its modes, under one serial number.
        if (alike.Count > 1 && radio.TryGetValue("mode", out string? mode))
            source += $",mode={mode}";

        bool isTwin = driver == "rtlsdr" && alike.Find(other => other.GetValueOrDefault("serial", "") == serial) != radio;
        string? problem = IsUnavailable(radio) ? SoapyDiagnosis.Here.CannotOpen("RTL-SDR", "", printed) : null;
        return new(source, radio.GetValueOrDefault("label", driver), isTwin ? SoapyDiagnosis.SameSerial : problem);
    }
}
