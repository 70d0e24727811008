namespace Sdr.Dsp.Filters;

/// <summary>
/// A band-pass for complex samples whose edges can move: h[n] = lowpass[n] exp(j 2π fc n). Every passband has the same delay and
/// phase, so a change is a cross-fade over one frame that leaves whatever both passbands hold untouched. Nothing is allocated.
/// </summary>
internal sealed class ChannelFilter
{
    private const double AttenuationDb = 110;

    private readonly double _sampleRateHz, _leastSkirtHz;
    private readonly MorphingFilter _filter;
    private readonly IqBuffer _taps = new();
    private double? _skirtHz;

    /// <param name="frameLength">The length of every block.</param>
    /// <param name="sampleRateHz">The rate.</param>
    /// <param name="leastSkirtHz">The distance from flat to fully stopped. An edge is half-way, 6 dB down.</param>
    /// <param name="looksAhead">
    /// Delays the samples by a frame, so that a new passband is in place before what called for it.
    /// </param>
    public ChannelFilter(int frameLength, double sampleRateHz, double leastSkirtHz, bool looksAhead = false)
    {
        (_sampleRateHz, _leastSkirtHz) = (sampleRateHz, leastSkirtHz);
        int half = WindowFor(leastSkirtHz).HalfLength;
        DelaySamples = half + (looksAhead ? frameLength : 0);
        _filter = new(half + 1 + DelaySamples, DelaySamples, frameLength);
        _taps.First(half + 1 + DelaySamples);
    }

    public Passband Passband { get; private set; }

    public int DelaySamples { get; }

    /// <summary>Filters one frame in place, ending it with this passband. A wider skirt than the least saves taps.</summary>
    public void Process(IqSpan frame, Passband passband, double skirtHz = 0)
    {
        if (passband != Passband || skirtHz != _skirtHz)
        {
            // The first passband has nothing to fade from but itself.
            IqSpan taps = Design(passband, skirtHz);
            if (_skirtHz is null)
                _filter.SetTaps(taps);
            _filter.SetTaps(taps);
            (Passband, _skirtHz) = (passband, skirtHz);
        }
        _filter.Process(frame);
    }

    private KaiserWindow WindowFor(double skirtHz) => new(new(0, skirtHz, AttenuationDb), _sampleRateHz);

    private IqSpan Design(Passband passband, double skirtHz)
    {
        KaiserWindow window = WindowFor(Math.Max(_leastSkirtHz, skirtHz));
        double turn = Math.PI * (passband.LowHz + passband.HighHz) / _sampleRateHz;
        int half = window.HalfLength;
        IqSpan taps = _taps.First(half + 1 + DelaySamples);
        taps.I.Clear();
        taps.Q.Clear();
        for (int age = 0; age <= half; age++)
        {
            double gain = FirDesign.Sinc(age, passband.WidthHz / 2 / _sampleRateHz) * window.At((double)age / half);
            (float real, float imaginary) = ((float)(gain * Math.Cos(turn * age)), (float)(gain * Math.Sin(turn * age)));
            (taps.I[half - age], taps.Q[half - age]) = (real, imaginary);
            (taps.I[half + age], taps.Q[half + age]) = (real, -imaginary);
        }
        return taps;
    }
}
