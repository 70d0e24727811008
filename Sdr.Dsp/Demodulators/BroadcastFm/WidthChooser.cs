using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// Chooses the IF filter. What lies beside an FM station does little harm until it rivals the carrier and makes the phase slip,
/// so every candidate is tried at a few instants of each frame, and the one with the least envelope ripple plus a
/// penalty for the sidebands that it cuts is chosen. Narrowing is at once; widening waits.
/// </summary>
internal sealed class WidthChooser
{
    private const int Instants = 64;
    private const double AveragingSeconds = 0.2;
    private const double WidenAfterSeconds = 0.8;
    private const double SettlingSeconds = 0.3;
    private const double NarrowingGain = 1.025;
    private const double WideningGain = 1.06;
    private const double SuddenRipple = 0.03;
    private const double SuddenShare = 0.6;
    private const double CommonShare = 0.65;

    // A filter that lets in this much more power than the narrowest has found a neighbour, however steady its envelope.
    private const float NeighbourPowerRatio = 4;

    // With no carrier on the channel, a wide filter could only find another station. This choice is 86 kHz.
    private const int EmptyChannelChoice = 4;
    private const double NoCarrierRipple = 0.42;

    private const double WholeMultiplexHz = 108e3;

    private static readonly double[] HalfWidthsHz =
        [62e3, 68e3, 74e3, 80e3, 86e3, 92e3, 100e3, 108e3, 118e3, 130e3, 145e3, 160e3, 180e3];

    private readonly double _sampleRateHz;
    private readonly int _open;
    private readonly double[] _ripples;
    private readonly FloatBuffer _bank = new(), _scratch = new();
    private readonly IqBuffer _snippet = new(), _outputs = new();
    private bool _hasBank;
    private int _choice;
    private int _widestAgreed;
    private double _seconds;
    private double _wantedWiderSeconds;
    private double _jitter;
    private double _leastRipple;

    public WidthChooser(double sampleRateHz)
    {
        _sampleRateHz = sampleRateHz;
        while (_open < HalfWidthsHz.Length && IfFilter.SpecFor(HalfWidthsHz[_open]).StopHz < sampleRateHz / 2)
            _open++;
        _ripples = new double[_open + 1];
        _choice = _open;
    }

    /// <summary>Null for no filter at all.</summary>
    public double? HalfWidthHz => _choice == _open ? null : HalfWidthsHz[_choice];

    /// <summary>
    /// The ripple if it is much the same through every filter, as an echo's is and noise's or a neighbour's is not; else 0.
    /// </summary>
    public double CommonRipple => _leastRipple > CommonShare * _ripples[_choice] ? _leastRipple : 0;

    /// <param name="frame">The unfiltered channel.</param>
    /// <param name="centering">Turns that move the station to 0 Hz, as many as a filter has taps.</param>
    /// <param name="echoRipple">The ripple that the equaliser removes, which no filter should be narrowed for.</param>
    public void Update(IqSpan frame, IqSpan centering, double echoRipple)
    {
        double seconds = frame.Length / _sampleRateHz;
        _seconds += seconds;

        // The first frame shows the filters before this one filling, so the second replaces it.
        double share = seconds / Math.Clamp(_seconds - seconds, seconds, AveragingSeconds);

        // No filter can win while the ripple is below the least penalty. Now and then a look rules out a captured neighbour.
        bool isDue = _seconds < SettlingSeconds || _seconds % 0.25 < seconds;
        if (_choice == _open && !isDue && _ripples[_open] < Penalty(_open - 1)
            && Envelope.Of(frame[..(frame.Length / 4)], _scratch).Ripple < Penalty(_open - 1))
        {
            return;
        }
        Measure(frame, centering, share);

        int best = _choice;
        for (int k = 0; k <= _open; k++)
            best = Cost(k) < Cost(best) ? k : best;
        bool isBetter = Cost(best) * (best < _choice ? NarrowingGain : WideningGain) < Cost(_choice);
        bool wantsWider = isBetter && best > _choice;
        _widestAgreed = _wantedWiderSeconds == 0 ? best : Math.Min(_widestAgreed, best);
        _wantedWiderSeconds = wantsWider ? _wantedWiderSeconds + seconds : 0;
        if (_seconds < SettlingSeconds || (isBetter && best < _choice))
            _choice = best;
        else if (_wantedWiderSeconds > WidenAfterSeconds)
            (_choice, _wantedWiderSeconds) = (_widestAgreed, 0);

        double Cost(int k) => k > EmptyChannelChoice && _ripples[EmptyChannelChoice] - echoRipple > NoCarrierRipple
            ? double.PositiveInfinity
            : Disturbance(k, Math.Min(_ripples[k] - echoRipple, NoCarrierRipple)) + Penalty(k);
    }

    /// <summary>
    /// A filter that reaches into the subcarriers' sidebands weakens RDS too, so the noise that it saves counts for less.
    /// </summary>
    private double Disturbance(int k, double ripple) =>
        (k == _open ? 1 : Math.Sqrt(Math.Max(WholeMultiplexHz / HalfWidthsHz[k], 1))) / Envelope.CarrierToNoiseAt(ripple);

    /// <summary>
    /// Its slope settles the filter where noise stays about 13 dB under the carrier, just clear of the FM threshold.
    /// </summary>
    private double Penalty(int k) => k == _open ? 0 : 0.06 * Math.Exp((64e3 - HalfWidthsHz[k]) / 20.5e3);

    /// <summary>Each candidate has a lane, so that one pass over a snippet gives all of their outputs.</summary>
    private void Measure(IqSpan frame, IqSpan centering, double share)
    {
        const int Lanes = Simd.MaxLanes;
        int length = centering.Length;
        Span<float> bank = Bank(length);
        IqSpan snippet = _snippet.First(length), outputs = _outputs.First(Instants * Lanes);
        for (int instant = 0; instant < Instants; instant++)
        {
            // Uneven steps, so that a steady tone is not always caught in the same phase.
            _jitter = (_jitter + 0.618033988749895) % 1;
            int start = (int)((instant + _jitter) / Instants * (frame.Length - length));
            MixKernel.Mix(frame.Slice(start, length), centering, 1, 0, snippet);
            RowKernel.Accumulate(snippet.I, 1, bank, Lanes, length, 0, 1, outputs.I.Slice(instant * Lanes, Lanes));
            RowKernel.Accumulate(snippet.Q, 1, bank, Lanes, length, 0, 1, outputs.Q.Slice(instant * Lanes, Lanes));
        }

        Span<float> powers = _scratch.First(outputs.Length);
        VectorMath.Powers(outputs, powers);
        double narrowestPower = EnvelopeOf(powers, 0).Power;
        _leastRipple = 1;
        for (int k = 0; k <= _open; k++)
        {
            Envelope envelope = EnvelopeOf(powers, k);
            double intrusion = Math.Max(envelope.Power / narrowestPower - NeighbourPowerRatio, 0) / 20;
            double ripple = Math.Clamp(envelope.Ripple + intrusion, 0, 1);

            // A rise too large to be chance is a neighbour arriving, which will not wait for the average.
            bool isSudden = ripple > 2 * _ripples[k] + SuddenRipple;
            _ripples[k] += (isSudden ? Math.Max(share, SuddenShare) : share) * (ripple - _ripples[k]);
            _leastRipple = Math.Min(_leastRipple, _ripples[k]);
        }
    }

    /// <summary>
    /// One instant far above all the others is a crash of static, which is no reason to narrow, so it is left out.
    /// </summary>
    private static Envelope EnvelopeOf(ReadOnlySpan<float> powers, int lane)
    {
        double sum = 1e-35, squares = 0, largest = 0, second = 0, count = Instants;
        for (int n = lane; n < powers.Length; n += Simd.MaxLanes)
        {
            double power = powers[n];
            sum += power;
            squares += power * power;
            second = double.MaxNative(second, double.MinNative(largest, power));
            largest = double.MaxNative(largest, power);
        }
        if (largest > 2 * second && second > 0)
        {
            sum -= largest;
            squares -= largest * largest;
            count--;
        }
        return new(sum / count + 1e-35, (count * squares / (sum * sum + 1e-70) - 1) / 2);
    }

    private Span<float> Bank(int length)
    {
        Span<float> bank = _bank.First(length * Simd.MaxLanes);
        for (int k = 0; k <= _open && !_hasBank; k++)
        {
            float[] taps = k == _open ? [1] : FirDesign.LowPass(IfFilter.SpecFor(HalfWidthsHz[k]), _sampleRateHz);
            for (int n = 0; n < taps.Length; n++)
                bank[((length - taps.Length) / 2 + n) * Simd.MaxLanes + k] = taps[n];
        }
        _hasBank = true;
        return bank;
    }
}
