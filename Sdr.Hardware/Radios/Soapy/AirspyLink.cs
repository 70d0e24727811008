namespace Sdr.Hardware.Radios.Soapy;

/// <summary>
/// An Airspy R2 or Mini. Its automatic gain drives only the LNA and the mixer. The VGA starts at 0, and SoapySDR would raise
/// it last of the three, so either way the converter would get too little.
/// </summary>
internal sealed class AirspyLink(SoapyRadio radio)
    : GenericSoapyLink(radio, stage => stage with { GainDb = UsualStep, IsAlwaysManual = stage.Name == "VGA" })
{
    /// <summary>libairspy's own presets keep the VGA from 4 to 13, of 15.</summary>
    private const double LeastVgaStep = 4, UsualStep = 8;

    public override IReadOnlyList<double> ShareGain(double overallDb)
    {
        double vga = Math.Max(LeastVgaStep, Math.Round(overallDb / 3)), rest = Math.Max(0, Math.Round(overallDb) - vga);
        return [Math.Ceiling(rest / 2), Math.Floor(rest / 2), vga];
    }
}
