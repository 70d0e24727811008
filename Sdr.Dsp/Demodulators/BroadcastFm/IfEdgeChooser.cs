using System.Runtime.CompilerServices;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// Chooses the IF filter's two edges. What lies beside an FM station does little harm until it rivals the carrier, while every
/// sideband that is cut distorts. So the choice is the least envelope ripple plus a penalty for each edge, and a neighbour on one
/// side narrows only that side. Narrowing is at once; widening waits.
/// </summary>
internal sealed class IfEdgeChooser
{
    private const double AveragingSeconds = 0.2;
    private const double WidenAfterSeconds = 0.8;
    private const double SettlingSeconds = 0.3;
    private const float NarrowingGain = 1.025f, WideningGain = 1.06f;

    // The time between measurements. With no filter in and no change, they only rule out a captured neighbour.
    private const double GapSeconds = 0.01, OpenGapSeconds = 0.25;

    // Well above the FM threshold, noise beside the multiplex is not heard, so it is not worth a filter.
    private const double HarmfulNoiseRipple = 0.03, HarmlessNoiseWeight = 0.35;

    // Noise 23 dB under the carrier does not hinder the equaliser either: on random synthetic scenes a filter gained nothing.
    private const double FaintNoiseRipple = 0.005;

    // A dominant neighbour gets through in rare bursts, which are far worse to hear than their mean power says.
    private const double SplatterWeight = 8;

    // Unequal edges are twice the work, so they must be clearly better.
    private const float UnequalCost = 1.08f;

    // With no carrier on the channel, a wide filter could only find another station.
    private const double NoCarrierRipple = 0.42;

    // A filter that reaches into the subcarriers' sidebands weakens RDS too, so the noise that it saves counts for less.
    private const float WholeMultiplexHz = 108_000;

    // On a loud peak, L-R's first sidebands lie 75 + 38 kHz out, and an edge inside this one cuts them. That is heard more than
    // anything it removes, unless clicks threaten: from noise 10 dB under the carrier, or a neighbour 9 dB under it in a flank.
    private const double CleanEdgeHz = 124_000;
    private const double ClickingNoiseShare = 0.1, ClickingNeighbourShare = 0.12;

    // The noise bandwidth of two such edges.
    private const double CleanNoiseWidthHz = 232_000;

    private readonly IfRippleMeter _ripples;
    private readonly IfEdges _open;
    private readonly int _cleanEdge;
    private readonly double[] _penalties, _weights;
    private IfEdges _widestAgreed;
    private double _echoRipple;
    private double _seconds, _unmeasuredSeconds;
    private double _wantedWiderSeconds;

    public IfEdgeChooser(IfFilterBank bank)
    {
        _ripples = new(bank);
        _cleanEdge = bank.IndexOf(CleanEdgeHz);
        Edges = _open = new(bank.Open, bank.Open);
        (_penalties, _weights) = (new double[bank.Open + 1], new double[bank.Open + 1]);
        for (int k = 0; k <= bank.Open; k++)
        {
            // The slope settles the filter where noise stays about 13 dB under the carrier, just clear of the FM threshold.
            _penalties[k] = k == bank.Open ? 0 : 0.03 * Math.Exp((64e3 - bank.EdgeHz(k)) / 20.5e3);
            _weights[k] = k == bank.Open ? 0.5 : Math.Sqrt(Math.Max(WholeMultiplexHz / bank.EdgeHz(k), 1)) / 2;
        }
    }

    public IfEdges Edges { get; private set; }

    /// <summary>
    /// Whether the equaliser is in. It learns from the whole channel, so even noise that is not heard then does harm.
    /// </summary>
    public bool IsEqualizing { get; set; }

    /// <summary>
    /// Whether all of the next frame must be watched for a change, as for a far neighbour's swing through the decimator's skirt.
    /// </summary>
    public bool MayHoldBursts { get; set; }

    /// <inheritdoc cref="IfRippleMeter.HasStrongNeighbour"/>
    public bool HasStrongNeighbour => _ripples.HasStrongNeighbour;

    /// <summary>
    /// The ripple that echoes may have caused: what the best filter leaves, or less behind an edge that makes ripple of its own.
    /// </summary>
    public double CommonRipple
    {
        get
        {
            if (Math.Min(Edges.Lower, Edges.Upper) <= _ripples.Core)
                return _echoRipple;
            float least = _ripples[Edges] - _ripples.PassedNeighbourShare;
            for (int edge = 0; edge <= _open.Lower; edge++)
                least = Math.Min(least, _ripples[new(edge, edge)]);
            return least;
        }
    }

    /// <summary>Forgets the past, and chooses freely for a moment, as after tuning.</summary>
    public void Resettle() => _seconds = 0;

    /// <param name="frame">Some of the channel, equalised but not filtered.</param>
    /// <param name="centering">Turns that move the station to 0 Hz, as many as a filter has taps.</param>
    /// <param name="seconds">The time since the last call.</param>
    public void Update(IqSpan frame, IqSpan centering, double seconds)
    {
        _seconds += seconds;
        _unmeasuredSeconds += seconds;
        if (_seconds > SettlingSeconds && _unmeasuredSeconds < (IsSteadyAndOpen(frame) ? OpenGapSeconds : GapSeconds))
            return;

        // The first frame shows the filters before this one filling, so the second replaces it.
        float share =
            (float)(Math.Min(_unmeasuredSeconds, 2 * seconds) / Math.Clamp(_seconds - seconds, seconds, AveragingSeconds));
        _ripples.Measure(frame, centering, Math.Min(share, 1), Edges);
        (seconds, _unmeasuredSeconds) = (_unmeasuredSeconds, 0);
        _echoRipple = _ripples.EchoRipple;
        IfEdges best = Cheapest(), narrowed = Narrower(best, Edges);
        double cost = Cost(Edges);
        bool wantsWider = best != narrowed && Cost(best) * WideningGain < cost;
        _widestAgreed = _wantedWiderSeconds == 0 ? best : Narrower(_widestAgreed, best);
        _wantedWiderSeconds = wantsWider ? _wantedWiderSeconds + seconds : 0;
        if (_seconds < SettlingSeconds)
            Edges = best;
        else if (Cost(narrowed) * NarrowingGain < cost)
            Edges = narrowed;
        else if (_wantedWiderSeconds > WidenAfterSeconds)
            (Edges, _wantedWiderSeconds) = (_widestAgreed, 0);
    }

    private bool IsSteadyAndOpen(IqSpan frame)
    {
        if (Edges != _open)
            return false;
        IqSpan watched = MayHoldBursts ? frame : frame[..(frame.Length / 4)];
        return Math.Abs(Envelope.Of(watched).Ripple - _ripples[_open]) < 0.3 * _ripples[_open] + _penalties[^2];
    }

    private static IfEdges Narrower(IfEdges a, IfEdges b) => new(Math.Min(a.Lower, b.Lower), Math.Min(a.Upper, b.Upper));

    [MethodImpl(Simd.Hot)]
    private IfEdges Cheapest()
    {
        bool isEmpty = Ripple(new(_ripples.Core, _ripples.Core)) > NoCarrierRipple;
        int widest = isEmpty ? _ripples.Core : _open.Lower - 1;
        (IfEdges best, double least) = (_open, isEmpty ? double.PositiveInfinity : Cost(_open));
        IfEdges narrowest = isEmpty ? new(0, 0) : NarrowestJustified();
        for (int lower = narrowest.Lower; lower <= widest; lower++)
        {
            for (int upper = narrowest.Upper; upper <= widest; upper++)
            {
                // The ripple is a lower bound on its own cost, and rules out most filters cheaply.
                if (Math.Min(Ripple(new(lower, upper)), NoCarrierRipple) + Penalty(new(lower, upper)) < least
                    && Cost(new(lower, upper)) is var cost && cost < least)
                {
                    (best, least) = (new(lower, upper), cost);
                }
            }
        }
        return best;
    }

    /// <summary>Judged by power, since narrowing can also lessen the ripple of an echo, or of the equaliser's tilt.</summary>
    private IfEdges NarrowestJustified()
    {
        (float lower, float upper) = _ripples.FlankShares;
        float noise = Math.Min(lower, upper);
        double noiseThreat = noise * CleanNoiseWidthHz / _ripples.FlankWidthHz / ClickingNoiseShare;
        int Narrowest(float flank) => noiseThreat + (flank - noise) / ClickingNeighbourShare > 1 ? 0 : _cleanEdge;
        return new(Narrowest(lower), Narrowest(upper));
    }

    private double Ripple(IfEdges edges) => Math.Max(_ripples[edges] - _echoRipple, 0);

    private double Penalty(IfEdges edges) =>
        (_penalties[edges.Lower] + _penalties[edges.Upper]) / (_ripples.HasDominantNeighbour ? SplatterWeight : 1);

    private double Cost(IfEdges edges)
    {
        double disturbance = 1 / Envelope.CarrierToNoiseAt(Math.Min(Ripple(edges), NoCarrierRipple));
        double cost =
            disturbance * (_weights[edges.Lower] + _weights[edges.Upper]) + Penalty(edges);
        if (edges == _open && (!IsEqualizing || disturbance < FaintNoiseRipple))
            return cost * Math.Clamp(disturbance / HarmfulNoiseRipple, HarmlessNoiseWeight, 1);
        return edges.Lower == edges.Upper ? cost : UnequalCost * cost;
    }
}
