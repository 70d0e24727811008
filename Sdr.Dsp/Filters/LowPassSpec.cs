namespace Sdr.Dsp.Filters;

/// <summary>
/// Flat up to one frequency and attenuated from another on. The ripple in both bands is 10^(-AttenuationDb / 20).
/// </summary>
internal readonly record struct LowPassSpec(double PassHz, double StopHz, double AttenuationDb)
{
    public double CutoffHz => (PassHz + StopHz) / 2;
}
