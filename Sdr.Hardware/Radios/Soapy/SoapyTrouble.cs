using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Radios.Soapy;

/// <summary>
/// Turns a failure to find or open a radio into its cause and cure. The cause is often only in what the driver printed.
/// </summary>
internal static class SoapyTrouble
{
    public const string SameSerial =
        "It has the same serial number as another, so only the first can be opened. Give it its own with 'rtl_eeprom -s NUMBER'.";

    private const string UdevCure =
        "Install its udev rule (on Debian, 'sudo apt install rtl-sdr'), join the plugdev group, and plug it in again.";

    public static string NoModule(params string[] drivers)
    {
        string? failure = DriverLog.Lines.LastOrDefault(line => line.Contains("dlopen() failed", StringComparison.Ordinal)
            && drivers.Any(driver => line.Contains(driver, StringComparison.OrdinalIgnoreCase)));
        string cause = failure is null ? "is not installed" : $"did not load (see {DriverLog.FilePath})";
        return $"SoapySDR's module for {string.Join(" or ", drivers)} {cause}. {SoapyLibrary.InstallAdvice(drivers)}";
    }

    /// <summary>A dongle whose name may not even be read is left out of the list.</summary>
    public static string? HiddenRadio(string printed) =>
        printed.Contains("rtlsdr_get_device_usb_strings", StringComparison.Ordinal)
            ? $"An RTL-SDR is plugged in, but you have no permission to use it. {UdevCure}"
            : null;

    public static string NotFound(IReadOnlyDictionary<string, string> arguments, string printed)
    {
        if (arguments.TryGetValue("remote", out string? server))
        {
            return $"No radio answers at {server}. Check the address, that 'SoapySDRServer --bind' is running there, "
                + "and that 'SoapySDRUtil --find' lists the radio there.";
        }
        return HiddenRadio(printed) ?? arguments.GetValueOrDefault("driver") switch
        {
            "rtlsdr" => "No RTL-SDR was found. Plug it in, or try another USB port; 'sdr devices' lists the radios.",
            "hackrf" => "No free HackRF was found. Plug it in, close any program that is using it, "
                + "and check its udev rule (on Debian, 'sudo apt install hackrf').",
            _ => "No such radio was found. Plug it in; 'sdr devices' lists the radios.",
        };
    }

    public static string CannotOpen(string name, string error, string printed)
    {
        bool Says(string words) => (error + printed).Contains(words, StringComparison.OrdinalIgnoreCase);

        if (Says("kernel driver is active") || Says("detaching kernel driver failed"))
        {
            return $"The kernel's DVB-T driver or another program has the {name}. Close that program, or run "
                + "'sudo rmmod dvb_usb_rtl28xxu' and blacklist that module in /etc/modprobe.d.";
        }
        if (Says("permission") || Says("usb_open error -3") || Says("access denied"))
            return $"You have no permission to use the {name}. {UdevCure}";
        if (error.Length == 0 || Says("usb_claim_interface") || Says("busy"))
            return $"The {name} is busy. Close the program that is using it.";
        return $"The {name} would not open ({error}). Close any program that is using it, or plug it in again.";
    }
}
