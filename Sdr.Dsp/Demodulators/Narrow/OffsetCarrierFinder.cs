namespace Sdr.Dsp.Demodulators.Narrow;

/// <summary>
/// Finds the carrier in a 25 kHz airband channel. An offset-carrier network sends one call from up to five sites, whose carriers
/// lie as far as 8 kHz from the channel, while aircraft answer on it. So the strongest carrier of the newest frame is taken, and
/// the others are treated as neighbours.
/// </summary>
/// <param name="spectrum">It must reach a voice's width beyond the furthest carrier.</param>
/// <param name="filter">The listener's own filter, if there is one. No carrier outside it is taken.</param>
internal sealed class OffsetCarrierFinder(ChannelSpectrum spectrum, Passband? filter) : CarrierFinder(spectrum)
{
    /// <summary>Short of the next 8.33 kHz channel.</summary>
    public const double FurthestCarrierHz = 8100;

    /// <summary>The half-width: normally, and with another carrier within <see cref="CrowdedSpacingHz"/>.</summary>
    private const double VoiceHz = 3500, CrowdedVoiceHz = 2500, CrowdedSpacingHz = 5600;

    /// <summary>How far a neighbouring channel's sidebands may reach.</summary>
    private const double SidebandHz = 4400;

    /// <summary>In one frame, noise exceeds this multiple of the floor in one bin of 5e8.</summary>
    private const double AboveFloor = 20;

    /// <summary>A second carrier that is weaker than this share of the first does no harm.</summary>
    private const double NegligibleShare = 1e-3;

    public override void Update(double? spikeHz)
    {
        int known = Spectrum.BinOf(FrequencyHz), peak = known;
        ReadOnlySpan<float> powers = Spectrum.Newest;
        int zero = powers.Length / 2, last = Reach(1), spike = spikeHz is { } hz ? Spectrum.BinOf(hz) : int.MaxValue / 2;
        for (int bin = -Reach(-1); bin <= last; bin++)
            peak = powers[zero + bin] > powers[zero + peak] && Math.Abs(bin - spike) > SameLineBins ? bin : peak;
        float power = powers[zero + peak];
        if (power > AboveFloor * Spectrum.Floor
            && (Math.Abs(peak - known) <= SameLineBins || power > Stronger * powers[zero + known]))
            MoveTo(peak, powers, FurthestCarrierHz);
    }

    /// <summary>
    /// A voice's width around the carrier. The listener's filter is narrowed to that only if it holds a second one.
    /// </summary>
    public Passband ChoosePassband()
    {
        double below = OtherCarrierHz(-1), above = OtherCarrierHz(1);
        double reachHz = Math.Min(RoughHz - below, above - RoughHz) < CrowdedSpacingHz ? CrowdedVoiceHz : VoiceHz;
        if (filter is not { } given)
            return new(RoughHz - reachHz, RoughHz + reachHz);
        return below < given.LowHz && above > given.HighHz
            ? given
            : new(Math.Max(given.LowHz, RoughHz - reachHz), Math.Min(given.HighHz, RoughHz + reachHz));
    }

    /// <summary>
    /// How many bins to search on one side. A line beyond the channel that is the strongest on its side is a neighbour's carrier,
    /// and its sidebands must not be taken for ours.
    /// </summary>
    private int Reach(int side)
    {
        ReadOnlySpan<float> powers = Spectrum.Newest;
        int near = Spectrum.BinOf(MistuningHz), furthest = Spectrum.BinOf(FurthestCarrierHz);
        int line = Strongest(powers, side, near, Spectrum.BinOf(FurthestCarrierHz + SidebandHz));
        if (line > furthest && powers[powers.Length / 2 + side * line] > AboveFloor * Spectrum.Floor)
            furthest = line - Spectrum.BinOf(SidebandHz);
        return Math.Min(furthest, Spectrum.BinOf(filter?.HighHz ?? FurthestCarrierHz));
    }

    /// <summary>The strongest line on one side beyond the voice; infinitely far if there is none.</summary>
    private double OtherCarrierHz(int side)
    {
        int own = Spectrum.BinOf(FrequencyHz), first = side * own + Spectrum.BinOf(VoiceHz) + SameLineBins;
        int line = side * Strongest(Spectrum.Mean, side, first, Spectrum.BinOf(FurthestCarrierHz + SidebandHz));
        bool isCarrier = Spectrum.Power(line) > Math.Max(AboveFloor * Spectrum.Floor, NegligibleShare * Spectrum.Power(own));
        return isCarrier ? line * Spectrum.BinHz : side * double.PositiveInfinity;
    }

    /// <summary>Bins are counted outwards on the given side.</summary>
    private static int Strongest(ReadOnlySpan<float> powers, int side, int first, int last)
    {
        int zero = powers.Length / 2, strongest = first;
        for (int bin = first; bin <= last; bin++)
            strongest = powers[zero + side * bin] > powers[zero + side * strongest] ? bin : strongest;
        return strongest;
    }
}
