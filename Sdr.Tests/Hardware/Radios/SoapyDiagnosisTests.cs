using System.Runtime.InteropServices;
using Sdr.Hardware.Radios.Soapy;

namespace Sdr.Tests.Hardware.Radios;

public class SoapyDiagnosisTests
{
    [Theory]
    [InlineData("airspy", "soapysdr-module-airspy")]
    [InlineData("lime", "soapysdr-module-lms7")]
    [InlineData("miri", "soapysdr-module-mirisdr")]
    [InlineData("airspyhf", null)]
    [InlineData("sdrplay", null)]
    [InlineData("plutosdr", null)]
    [InlineData("rtlsrd", null)]
    public void OnlyAPackageThatDebianHasIsNamed(string driver, string? package) =>
        Assert.Equal(package,
            new SoapyDiagnosis(OSPlatform.Linux).InstallAdvice(driver).Split("apt install ").ElementAtOrDefault(1));

    [Fact]
    public void WindowsGetsItsOwnCures()
    {
        var windows = new SoapyDiagnosis(OSPlatform.Windows);
        string[] cures =
        [
            windows.NoneListed,
            windows.HiddenRadio("rtlsdr_get_device_usb_strings(0) failed")!,
            windows.NotFound(new Dictionary<string, string> { ["driver"] = "hackrf" }, ""),
            windows.CannotOpen("RTL-SDR", "Unable to open RTL-SDR device", ""),
            windows.CannotOpen("HackRF", "Access denied", ""),
        ];

        Assert.All(cures, cure => Assert.Matches("^(?!.*(udev|apt)).*WinUSB.*Zadig", cure));
        Assert.Contains("did not load",
            windows.NoModule([@"SoapySDR::loadModule(C:\modules0.8\rtlsdrSupport.dll)   LoadLibrary() failed: not found"],
                "rtlsdr"));
    }
}
