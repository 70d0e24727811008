using System.Runtime.InteropServices;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Radios.Soapy;

/// <summary>
/// Turns a failure to find or open a radio into its cause and cure. The cause is often only in what the driver printed.
/// </summary>
/// <param name="system">The operating system, on which the cures depend.</param>
internal sealed class SoapyDiagnosis(OSPlatform system)
{
    public const string SameSerial =
        "It has the same serial number as another, so only the first can be opened. Give it its own with 'rtl_eeprom -s NUMBER'.";

    public const string PlutoMoved =
        "The PlutoSDR is gone from its address. Its driver never looks for a new one, so once it is plugged in, start sdr again.";

    /// <summary>The drivers that Debian 12 packages under their own names.</summary>
    private static readonly string[] InDebian =
        ["airspy", "audio", "bladerf", "hackrf", "osmosdr", "redpitaya", "remote", "rfspace", "rtlsdr", "uhd", "xtrx"];

    public static SoapyDiagnosis Here { get; } =
        new(OperatingSystem.IsWindows() ? OSPlatform.Windows : OperatingSystem.IsMacOS() ? OSPlatform.OSX : OSPlatform.Linux);

    public string NoneListed => "Plug a radio in. A HackRF is not listed while another program has it"
        + (IsLinux ? ", or without its udev rule." : IsWindows ? ", or without the WinUSB driver from Zadig." : ".");

    private bool IsWindows => system == OSPlatform.Windows;

    private bool IsLinux => system == OSPlatform.Linux;

    private string AccessCure => IsLinux
        ? "Install its udev rule (on Debian, 'sudo apt install rtl-sdr'), join the plugdev group, and plug it in again."
        : IsWindows ? "Close any program that is using it, or give it the WinUSB driver with Zadig."
        : "Close any program that is using it.";

    /// <summary>
    /// A librtlsdr that knows the dongle says so on opening it. An older one assumes the wrong crystal, and mistunes in silence.
    /// </summary>
    public static string? UnsupportedBlogV4(IReadOnlyDictionary<string, string> radio, string printed)
    {
        if (!SoapyFinder.IsBlogV4(radio) || !DriverLog.IsCapturing)
            return null;
        bool isLite = radio["product"].StartsWith("Blog V4L", StringComparison.Ordinal);
        return printed.Contains(isLite ? "V4 Lite Detected" : "V4 Detected", StringComparison.Ordinal) ? null
            : isLite ? "A Blog V4L needs the librtlsdr from rtl-sdr-blog. This one does not know it, and may tune it wrongly."
            : "A Blog V4 needs librtlsdr 2.0 or later. This one is older, as Debian 12's is, and tunes it wrongly.";
    }

    /// <summary>How to get drivers, and SoapySDR with them. Only a package that exists is named.</summary>
    public string InstallAdvice(params string[] drivers)
    {
        if (IsWindows)
            return "Install PothosSDR or radioconda, and put the folder with SoapySDR.dll on PATH.";
        string?[] packages = [.. drivers.Select(driver => driver switch
        {
            _ when !IsLinux => driver is "rtlsdr" or "hackrf" ? "soapy" + driver : null,
            "lime" => "soapysdr-module-lms7",
            "miri" => "soapysdr-module-mirisdr",
            _ => InDebian.Contains(driver) ? "soapysdr-module-" + driver : null,
        })];
        return packages.Contains(null) ? "Check the driver's name, and get its module from the radio's maker or build it."
            : $"{(IsLinux ? "On Debian or Ubuntu, run: sudo apt" : "Run: brew")} install {string.Join(' ', packages)}";
    }

    public string NoModule(IEnumerable<string> log, params string[] drivers)
    {
        string failure = IsWindows ? "LoadLibrary() failed" : "dlopen() failed";
        bool hasFailed = log.Any(line => line.Contains(failure, StringComparison.Ordinal)
            && drivers.Any(driver => line.Contains(driver, StringComparison.OrdinalIgnoreCase)));
        string cause = hasFailed ? $"did not load (see {DriverLog.FilePath})" : "is not installed";
        return $"SoapySDR's module for {string.Join(" or ", drivers)} {cause}. {InstallAdvice(drivers)}";
    }

    /// <summary>The driver does not list a dongle whose USB strings it cannot read.</summary>
    public string? HiddenRadio(string printed) => printed.Contains("rtlsdr_get_device_usb_strings", StringComparison.Ordinal)
        ? $"An RTL-SDR is plugged in, but {(IsLinux ? "you have no permission to use it" : "it cannot be opened")}. {AccessCure}"
        : null;

    public string NotFound(IReadOnlyDictionary<string, string> arguments, string printed)
    {
        if (arguments.TryGetValue("remote", out string? server))
        {
            return $"No radio answers at {server}. Check the address, that 'SoapySDRServer --bind' is running there, "
                + "and that 'SoapySDRUtil --find' lists the radio there.";
        }
        return HiddenRadio(printed) ?? arguments.GetValueOrDefault("driver") switch
        {
            "rtlsdr" => "No RTL-SDR was found. Plug it in, or try another USB port; 'sdr devices' lists the radios.",
            "hackrf" when IsLinux => "No free HackRF was found. Plug it in, close any program that is using it, "
                + "and check its udev rule (on Debian, 'sudo apt install hackrf').",
            "hackrf" => $"No free HackRF was found. Plug it in. {AccessCure}",
            _ => "No such radio was found. Plug it in; 'sdr devices' lists the radios.",
        };
    }

    public string CannotOpen(string name, string error, string printed)
    {
        bool Says(string words) => (error + printed).Contains(words, StringComparison.OrdinalIgnoreCase);

        if (IsLinux && (Says("kernel driver is active") || Says("detaching kernel driver failed")))
        {
            return $"The kernel's DVB-T driver or another program has the {name}. Close that program, or run "
                + "'sudo rmmod dvb_usb_rtl28xxu' and blacklist that module in /etc/modprobe.d.";
        }
        if (Says("permission") || Says("usb_open error -3") || Says("access denied"))
            return $"You have no permission to use the {name}. {AccessCure}";
        if (IsWindows)
            return $"The {name} would not open{(error.Length > 0 ? $" ({error})" : "")}. {AccessCure}";
        if (error.Length == 0 || Says("usb_claim_interface") || Says("busy"))
            return $"The {name} is busy. Close the program that is using it.";
        return $"The {name} would not open ({error}). Close any program that is using it, or plug it in again.";
    }
}
