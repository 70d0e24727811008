using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sdr.Hardware.Streams;
using static Sdr.Hardware.Radios.Soapy.SoapyApi;

namespace Sdr.Hardware.Radios.Soapy;

/// <summary>Loads SoapySDR and its driver modules, once, when a radio is first wanted.</summary>
internal static unsafe class SoapyLibrary
{
    /// <summary>The variable that names the library's file, for an installation in an unusual place.</summary>
    private const string PathVariable = "SDR_SOAPY_LIBRARY";

    /// <summary>The level of SoapySDR's one-letter overflow marks. Overflows are counted elsewhere.</summary>
    private const int StreamMarkLevel = 9;

    private static readonly Lazy<IReadOnlySet<string>> Drivers = new(LoadDrivers);

    /// <summary>Returns the names of the installed drivers.</summary>
    public static IReadOnlySet<string> Load() => Drivers.Value;

    private static HashSet<string> LoadDrivers()
    {
        DriverLog.Capture();
        string advice = SoapyDiagnosis.Here.InstallAdvice("rtlsdr", "hackrf");
        nint library = 0;
        if (!FileNames().Any(name => NativeLibrary.TryLoad(name, out library)))
            throw new SdrException($"Radios need SoapySDR 0.8, which was not found. {advice}");
        NativeLibrary.SetDllImportResolver(typeof(SoapyLibrary).Assembly, (name, _, _) => name == Library ? library : 0);

        // Version 0.7 has the same function names with other arguments.
        string version = NativeLibrary.TryGetExport(library, nameof(SoapySDR_getABIVersion), out _)
            ? SoapyText.Borrow(SoapySDR_getABIVersion())
            : "something else";
        if (version.Split('-')[0] != "0.8")
            throw new SdrException($"Radios need SoapySDR 0.8, but this is {version}. {advice}");

        SoapySDR_registerLogHandler(&Log);
        SoapySDR_loadModules();
        var drivers = new HashSet<string>();
        foreach (string module in SoapyText.Take(SoapySDR_listModules(out nuint count), count))
        {
            using SoapyPairs errorsByDriver = SoapySDR_getLoaderResult(module);
            drivers.UnionWith(errorsByDriver.ToDictionary().Where(entry => entry.Value.Length == 0).Select(entry => entry.Key));
        }
        return drivers;
    }

    private static IEnumerable<string> FileNames()
    {
        if (Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } chosen)
            return [chosen];
        if (OperatingSystem.IsWindows())
            return ["SoapySDR.dll", Environment.ExpandEnvironmentVariables(@"%ProgramFiles%\PothosSDR\bin\SoapySDR.dll")];
        string[] folders = ["", "/usr/local/lib/", "/opt/homebrew/lib/", "/opt/local/lib/"];
        string[] names = OperatingSystem.IsMacOS()
            ? ["libSoapySDR.0.8.dylib", "libSoapySDR.0.8-3.dylib", "libSoapySDR.dylib"]
            : ["libSoapySDR.so.0.8", "libSoapySDR.so.0.8-3", "libSoapySDR.so.0.8-2", "libSoapySDR.so", "libSoapySDR.so.0.7"];
        return names.SelectMany(name => folders.Select(folder => folder + name));
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Log(int level, nint message)
    {
        if (level != StreamMarkLevel)
            DriverLog.Add(SoapyText.Borrow(message));
    }
}
