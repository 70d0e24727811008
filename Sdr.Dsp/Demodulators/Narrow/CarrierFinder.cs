using Sdr.Dsp.Spectrum;

namespace Sdr.Dsp.Demodulators.Narrow;

/// <summary>
/// Finds an AM carrier near the tuned frequency: the strongest line, placed between bins by a parabola through the logarithms.
/// It keeps to a carrier that fades under its own sidebands, which it knows by their coming in pairs.
/// </summary>
internal sealed class CarrierFinder(ChannelSpectrum spectrum)
{
    private const double ReachHz = 3000;
    private const double AboveFloor = 10;
    private const double Stronger = 4;
    private const double RoughStepHz = 100;

    public double FrequencyHz { get; private set; }

    /// <summary>Follows <see cref="FrequencyHz"/> in rare steps, for a filter to centre on.</summary>
    public double RoughHz { get; private set; }

    /// <summary>The power at a frequency over that at the same distance on the carrier's other side.</summary>
    public double OverItsMirror(double frequencyHz) =>
        spectrum.Power(spectrum.BinOf(frequencyHz)) / spectrum.Power(spectrum.BinOf(2 * FrequencyHz - frequencyHz));

    public void Update()
    {
        int known = spectrum.BinOf(FrequencyHz), peak = known;
        for (int reach = spectrum.BinOf(ReachHz), bin = -reach; bin <= reach; bin++)
            peak = spectrum.Power(bin) > spectrum.Power(peak) ? bin : peak;
        double power = spectrum.Power(peak);
        bool isSameLine = Math.Abs(peak - known) < WindowedFft.LobeBins / 2 + 1;
        bool isNewCarrier = power > Stronger * Math.Max(spectrum.Power(known), spectrum.Power(2 * known - peak));
        double below = Math.Log(spectrum.Power(peak - 1) / power), above = Math.Log(spectrum.Power(peak + 1) / power);
        if (power < AboveFloor * spectrum.Floor || !(isSameLine || isNewCarrier) || Math.Max(below, above) > 0
            || below + above == 0)
            return;

        FrequencyHz = Math.Clamp((peak + (below - above) / (below + above) / 2) * spectrum.BinHz, -ReachHz, ReachHz);
        if (Math.Abs(FrequencyHz - RoughHz) > RoughStepHz)
            RoughHz = Math.Round(FrequencyHz);
    }
}
