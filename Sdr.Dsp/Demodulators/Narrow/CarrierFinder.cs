using Sdr.Dsp.Spectrum;

namespace Sdr.Dsp.Demodulators.Narrow;

/// <summary>
/// Finds an AM carrier near the tuned frequency: the strongest line, refined by log-parabolic interpolation. In a selective fade
/// it stays on the carrier, since sidebands come in symmetric pairs.
/// </summary>
internal class CarrierFinder(ChannelSpectrum spectrum)
{
    protected const double MistuningHz = 3000;
    protected const double Stronger = 4;
    protected const int SameLineBins = WindowedFft.LobeBins / 2;

    private const double AboveFloor = 10;
    private const double RoughStepHz = 100;

    public double FrequencyHz { get; private set; }

    /// <summary><see cref="FrequencyHz"/> with hysteresis, so that a filter centred on it is seldom redesigned.</summary>
    public double RoughHz { get; private set; }

    protected ChannelSpectrum Spectrum => spectrum;

    /// <summary>The power at a frequency, relative to that at the same distance on the carrier's other side.</summary>
    public double SidebandRatio(double frequencyHz) =>
        spectrum.Power(spectrum.BinOf(frequencyHz)) / spectrum.Power(spectrum.BinOf(2 * FrequencyHz - frequencyHz));

    /// <param name="spikeHz">Where the radio's DC spike lies, if it is further away than mistuning could put a carrier.</param>
    public virtual void Update(double? spikeHz)
    {
        ReadOnlySpan<float> powers = spectrum.Mean;
        int known = spectrum.BinOf(FrequencyHz), peak = known, zero = powers.Length / 2;
        for (int reach = spectrum.BinOf(MistuningHz), bin = -reach; bin <= reach; bin++)
            peak = powers[zero + bin] > powers[zero + peak] ? bin : peak;
        double power = powers[zero + peak];
        bool isNewCarrier = power > Stronger * Math.Max(spectrum.Power(known), spectrum.Power(2 * known - peak));
        if (power >= AboveFloor * spectrum.Floor && (Math.Abs(peak - known) <= SameLineBins || isNewCarrier))
            MoveTo(peak, powers, MistuningHz);
    }

    /// <summary>Moves to a peak, unless the bin is only on the skirt of another line.</summary>
    protected void MoveTo(int peak, ReadOnlySpan<float> powers, double furthestHz)
    {
        ReadOnlySpan<float> around = powers.Slice(powers.Length / 2 + peak - 1, 3);
        double below = Math.Log((double)around[0] / around[1]), above = Math.Log((double)around[2] / around[1]);
        if (Math.Max(below, above) > 0 || below + above == 0)
            return;
        FrequencyHz = Math.Clamp((peak + (below - above) / (below + above) / 2) * spectrum.BinHz, -furthestHz, furthestHz);
        if (Math.Abs(FrequencyHz - RoughHz) > RoughStepHz)
            RoughHz = Math.Round(FrequencyHz);
    }
}
