namespace Sdr.Dsp.Demodulators.Narrow;

/// <summary>How far either side of its carrier a mode listens.</summary>
/// <param name="NarrowestHz">The reach at <paramref name="NoisySnrDb"/> and below, unless the signal is seen to be wider.</param>
/// <param name="NoisySnrDb">A weak signal.</param>
/// <param name="WidestHz">The reach at <paramref name="CleanSnrDb"/> and above.</param>
/// <param name="CleanSnrDb">A strong signal.</param>
/// <param name="CoreHz">No neighbour pushes an edge nearer than this.</param>
/// <param name="OwnHz">
/// Whatever is this near the tuned frequency is the station's own, though a valley lies before it, as in a pager's two tones.
/// </param>
/// <param name="MirroredHz">Within this reach, whatever is also on the carrier's other side is the station's own.</param>
/// <param name="LimitHz">No edge goes further from the tuned frequency.</param>
internal sealed record ReachRule(
    double NarrowestHz, double NoisySnrDb, double WidestHz, double CleanSnrDb,
    double CoreHz, double OwnHz, double MirroredHz, double LimitHz);

/// <summary>
/// Places each edge of a channel filter from the spectrum: far enough out for all of the signal that stands above the noise,
/// but never past the valley before a neighbour. An edge gives way at once, and comes back only after a hold.
/// </summary>
internal sealed class AdaptivePassband(ChannelSpectrum spectrum, ReachRule rule)
{
    /// <summary>A neighbour is this much stronger than the valley before it, and than its mirror.</summary>
    private const double Rise = 10;

    /// <summary>Anything weaker than this share of the station is not worth losing treble for.</summary>
    private const double Faint = 1e-4;

    /// <summary>A box holds signal when it is this much above another level.</summary>
    private const double Margin = 2;

    private readonly Edge _lower = new(-1), _upper = new(1);

    /// <summary>Whether a neighbour limits either edge.</summary>
    public bool IsCrowded => _lower.IsPressed || _upper.IsPressed;

    /// <summary>Call it once for each frame.</summary>
    /// <param name="carrierHz">Where the station is.</param>
    /// <param name="snrDb">How strong it is.</param>
    /// <param name="isEmpty">With no station to hold them out, the edges close in at once, ready for a weak one.</param>
    public Passband Choose(double carrierHz, double snrDb, bool isEmpty)
    {
        if (isEmpty)
        {
            _lower.Need.Release();
            _upper.Need.Release();
        }
        double share = Math.Clamp((snrDb - rule.NoisySnrDb) / (rule.CleanSnrDb - rule.NoisySnrDb), 0, 1);
        int carrier = spectrum.BinOf(carrierHz), reach = spectrum.BinOf(double.Lerp(rule.NarrowestHz, rule.WidestHz, share));
        return new(-Place(_lower, carrier, reach) * spectrum.BinHz, Place(_upper, carrier, reach) * spectrum.BinHz);
    }

    /// <summary>
    /// The centre of gravity of what stands above the noise, leaving out the neighbours: FM's carrier frequency.
    /// </summary>
    public double CentroidHz()
    {
        int reach = spectrum.BinOf(rule.CoreHz);
        double moment = 0, weight = spectrum.Floor;
        for (int bin = -reach; bin <= reach; bin++)
        {
            double excess = spectrum.Box(bin) - Margin * spectrum.Floor;
            if (excess > 0)
                (moment, weight) = (moment + bin * excess, weight + excess);
        }
        return moment / weight * spectrum.BinHz;
    }

    /// <summary>From here on, bins are counted outwards on the edge's own side.</summary>
    private int Place(Edge edge, int carrier, int reach)
    {
        int side = edge.Side, own = side * carrier;
        int furthest = spectrum.BinOf(rule.LimitHz);
        int allowed = -edge.Room.Update(-Math.Min(furthest, ValleyBeforeNeighbour(side, own)));
        edge.IsPressed = allowed < furthest;
        int needed = Math.Min(allowed, own + spectrum.BinOf(rule.WidestHz));
        while (needed > own + reach && spectrum.Box(side * needed) < Margin * spectrum.Floor)
            needed--;
        return Math.Min(allowed, edge.Need.Update(needed));
    }

    private int ValleyBeforeNeighbour(int side, int own)
    {
        int mirrored = own + spectrum.BinOf(rule.MirroredHz), core = Math.Max(own, 0) + spectrum.BinOf(rule.CoreHz);
        double faint = Faint * spectrum.Box(side * own), strongest = 0, steepestRise = Rise;
        int outermost = side > 0 ? spectrum.HighestBox : -spectrum.LowestBox;
        int ownBins = spectrum.BinOf(rule.OwnHz), valley = int.MaxValue;
        for (int bin = outermost; bin >= core; bin--)
        {
            double box = spectrum.Box(side * bin);
            if (box > strongest && box > faint && bin > ownBins
                && (bin > mirrored || box > Rise * spectrum.Box(side * (2 * own - bin))))
                strongest = box;
            else if (strongest > steepestRise * box)
                (steepestRise, valley) = (strongest / box, bin);
        }

        // A flat valley is given to the station.
        double bottom = spectrum.Box(side * valley);
        while (valley < outermost && spectrum.Box(side * (valley + 1)) < Margin * bottom)
            valley++;
        return valley;
    }

    private sealed class Edge(int side)
    {
        public int Side => side;

        public bool IsPressed { get; set; }

        public PeakHold Need { get; } = new(holdFrames: 75);

        /// <summary>Negated, so that it holds the least room. It outlasts the pauses in a neighbour's speech.</summary>
        public PeakHold Room { get; } = new(holdFrames: 150);
    }

    /// <summary>
    /// Rises at once. Falls only when the input has stayed clearly lower for the hold, and then to its peak in that time.
    /// </summary>
    private sealed class PeakHold(int holdFrames)
    {
        private const int HysteresisBins = 4;

        private int _value = int.MinValue / 2, _recentPeak, _framesLower;

        public void Release() => _value = int.MinValue / 2;

        public int Update(int input)
        {
            _recentPeak = _framesLower == 0 ? input : Math.Max(_recentPeak, input);
            _framesLower = input < _value - HysteresisBins ? _framesLower + 1 : 0;
            if (_framesLower == holdFrames)
                (_value, _framesLower) = (_recentPeak, 0);
            return _value = Math.Max(_value, input);
        }
    }
}
