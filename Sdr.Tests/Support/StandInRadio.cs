using System.Globalization;
using System.Runtime.InteropServices;

namespace Sdr.Tests.Support;

/// <summary>
/// Controls a stand-in driver library (see StandIns/air.h), which sits under Debian's real SoapySDR module or rtl_tcp.
/// It carries a synthetic FM station with a 1 kHz tone at 100.3 MHz.
/// </summary>
internal sealed partial class StandInRadio
{
    public const double StationHz = 100.3e6;

    private static readonly Dictionary<string, string> ModuleFiles = new()
    {
        ["rtlsdr"] = "librtlsdrSupport.so",
        ["hackrf"] = "libHackRFSupport.so",
        ["airspy"] = "libairspySupport.so",
        ["remote"] = "libremoteSupport.so",
    };

    private static readonly Lazy<string> Libraries = new(Compile);
    private static readonly Lazy<string> OwnModule = new(CompileOwnModule);
    private static readonly Lazy<string> ThisProcessFolder = new(LoadIntoThisProcess);

    private readonly string _folder;

    private StandInRadio(string parentFolder, string driver)
    {
        _folder = Path.Combine(parentFolder, driver);

        // On a busy machine the last test's radio may still be closing.
        ChildProcess.WaitUntil(() => Calls is [] or [.., "close"], "the radio is free");
        foreach (FileInfo file in Directory.CreateDirectory(_folder).GetFiles())
            file.Delete();
    }

    /// <summary>The calls it has had, such as <c>ppm 12</c>.</summary>
    public string[] Calls => File.Exists(PathOf("calls")) ? File.ReadAllLines(PathOf("calls")) : [];

    /// <summary>Plugs a radio in for the programs that run in a command's environment. They see only its module.</summary>
    public static StandInRadio PlugInto(SdrCommand sdr, string driver)
    {
        sdr.Environment["SOAPY_SDR_PLUGIN_PATH"] = Module(driver);
        sdr.Environment["LD_LIBRARY_PATH"] = CompiledFolder();
        sdr.Environment["SDR_STAND_IN"] = sdr.Folder.Path;
        return new(sdr.Folder.Path, driver);
    }

    /// <summary>Adds a driver of StandIns/module.cpp, which logs to the file <c>calls</c> where the program runs.</summary>
    public static void Imitate(SdrCommand sdr, string driver)
    {
        Assert.SkipUnless(File.Exists("/usr/include/SoapySDR/Device.hpp"), "Needs Debian's libsoapysdr-dev.");
        Requires.Program("g++", "g++");
        sdr.Environment["SOAPY_SDR_PLUGIN_PATH"] =
            $"{OwnModule.Value}:{sdr.Environment.GetValueOrDefault("SOAPY_SDR_PLUGIN_PATH")}".TrimEnd(':');
        sdr.Environment["SDR_STAND_IN_DRIVER"] = driver;
    }

    /// <summary>Plugs a fresh radio in for this process, and unplugs the other. Such tests must be in one collection.</summary>
    public static StandInRadio PlugInHere(string driver)
    {
        _ = (Module("rtlsdr"), Module("hackrf"), CompiledFolder());
        new StandInRadio(ThisProcessFolder.Value, driver == "rtlsdr" ? "hackrf" : "rtlsdr").Set("unplugged");
        return new(ThisProcessFolder.Value, driver);
    }

    public static string Module(string driver)
    {
        Requires.Linux();
        string? path = Directory.GetDirectories("/usr/lib", "*-linux-*")
            .Select(folder => Path.Combine(folder, "SoapySDR", "modules0.8", ModuleFiles[driver])).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"Needs Debian's soapysdr-module-{driver}.");
        return path;
    }

    public StandInRadio Set(string control, string text = "")
    {
        File.WriteAllText(PathOf(control), text);
        return this;
    }

    public void Clear(string control) => File.Delete(PathOf(control));

    /// <summary>What the latest call of a kind set; null if there has been none.</summary>
    public long? Last(string call) =>
        Calls.LastOrDefault(line => line.StartsWith(call + " ", StringComparison.Ordinal)) is string line
            ? long.Parse(line.AsSpan(call.Length), CultureInfo.InvariantCulture)
            : null;

    public void WaitFor(string call, long value) =>
        ChildProcess.WaitUntil(() => Last(call) == value, $"the radio has {call} {value}");

    private static string CompiledFolder()
    {
        Requires.Linux();
        Requires.Program("gcc", "gcc");
        return Libraries.Value;
    }

    private static string Compile()
    {
        string folder = Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "stand-ins")).FullName;
        foreach (string driver in (string[])["rtlsdr", "hackrf", "airspy"])
        {
            string name = $"lib{driver}.so.0";
            ChildProcess.Run("gcc", "-O2", "-Wall", "-shared", "-fPIC", $"-Wl,-soname,{name}", "-o", Path.Combine(folder, name),
                Repository.PathOf($"Sdr.Tests/StandIns/{driver}.c"), "-lm", "-lpthread").Succeeded();
        }
        return folder;
    }

    private static string CompileOwnModule()
    {
        string module = Path.Combine(CompiledFolder(), "libimitationSupport.so");
        ChildProcess.Run("g++", "-shared", "-fPIC", "-o", module, Repository.PathOf("Sdr.Tests/StandIns/module.cpp"),
            "-lSoapySDR")
            .Succeeded();
        return module;
    }

    /// <summary>A library that is already loaded under the right name is the one that a module then binds to.</summary>
    private static string LoadIntoThisProcess()
    {
        string folder = Libraries.Value;
        foreach (string leftOver in Directory.GetDirectories(folder))
            Directory.Delete(leftOver, recursive: true);
        Environment.SetEnvironmentVariable("XDG_STATE_HOME", folder);
        _ = SetNativeVariable("SDR_STAND_IN", folder, 1);
        _ = SetNativeVariable("SOAPY_SDR_ROOT", folder, 1);
        _ = SetNativeVariable("SOAPY_SDR_PLUGIN_PATH", $"{Module("rtlsdr")}:{Module("hackrf")}", 1);
        foreach (string library in Directory.GetFiles(folder, "*.so.0"))
            NativeLibrary.Load(library);
        return folder;
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetNativeVariable(string name, string value, int overwrite);

    private string PathOf(string name) => Path.Combine(_folder, name);
}
