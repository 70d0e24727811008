using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Filters;

/// <summary>
/// A band-pass for complex samples whose edges can move: h[n] = lowpass[n] exp(j 2π fc n). Every passband has the same delay and
/// phase, so a change is a cross-fade over one frame that leaves whatever both passbands hold untouched. Nothing is allocated.
/// </summary>
internal sealed class ChannelFilter
{
    private const double AttenuationDb = 110;

    private readonly double _sampleRateHz, _leastSkirtHz;
    private readonly int _frameLength, _middle, _rowLength;
    private readonly FloatBuffer _rows = new();
    private readonly IqBuffer _fading = new();
    private readonly Tap[] _tapsForI, _tapsForQ;
    private int _tapCount;
    private double _skirtHz;

    /// <param name="frameLength">The length of every block.</param>
    /// <param name="sampleRateHz">The rate.</param>
    /// <param name="leastSkirtHz">The distance from flat to fully stopped. An edge is half-way, 6 dB down.</param>
    /// <param name="looksAhead">Delays the samples by a frame, so that a new passband is in place before what called for it.</param>
    public ChannelFilter(int frameLength, double sampleRateHz, double leastSkirtHz, bool looksAhead = false)
    {
        (_frameLength, _sampleRateHz, _leastSkirtHz) = (frameLength, sampleRateHz, leastSkirtHz);
        _middle = WindowFor(leastSkirtHz).HalfLength;
        _rowLength = 2 * _middle + (looksAhead ? 2 : 1) * frameLength;
        _tapsForI = new Tap[2 * (2 * _middle + 1)];
        _tapsForQ = new Tap[_tapsForI.Length];
    }

    public Passband Passband { get; private set; }

    public int DelaySamples => _rowLength - _frameLength - _middle;

    /// <summary>Filters one frame in place, ending it with this passband. A wider skirt than the least saves taps.</summary>
    public void Process(IqSpan frame, Passband passband, double skirtHz = 0)
    {
        // The I row and then the Q row lie in one buffer, so that one list of taps can draw on both.
        Span<float> rows = _rows.First(2 * _rowLength);
        rows[_frameLength..].CopyTo(rows);
        frame.CopyTo(new(rows[(_rowLength - _frameLength).._rowLength], rows[^_frameLength..]));

        if (_tapCount == 0)
            Design(passband, skirtHz);
        Filter(rows, frame);
        if (passband == Passband && skirtHz == _skirtHz)
            return;
        IqSpan fading = _fading.First(_frameLength);
        Design(passband, skirtHz);
        Filter(rows, fading);
        VectorMath.CrossFade(frame, fading, new(0, 1), frame);
    }

    private KaiserWindow WindowFor(double skirtHz) => new(new(0, skirtHz, AttenuationDb), _sampleRateHz);

    private void Filter(ReadOnlySpan<float> rows, IqSpan output)
    {
        FirKernel.Filter(rows, _tapsForI.AsSpan(0, _tapCount), output.I);
        FirKernel.Filter(rows, _tapsForQ.AsSpan(0, _tapCount), output.Q);
    }

    private void Design(Passband passband, double skirtHz)
    {
        KaiserWindow window = WindowFor(Math.Max(_leastSkirtHz, skirtHz));
        double turn = Math.PI * (passband.LowHz + passband.HighHz) / _sampleRateHz;
        int half = window.HalfLength, length = 2 * half + 1;
        (Passband, _skirtHz, _tapCount) = (passband, skirtHz, turn == 0 ? length : 2 * length);
        for (int k = 0; k < length; k++)
        {
            int age = half - k, fromI = _middle - age, fromQ = fromI + _rowLength;
            double gain = FirDesign.Sinc(age, passband.WidthHz / 2 / _sampleRateHz) * window.At((double)age / half);
            (float real, float imaginary) = ((float)(gain * Math.Cos(turn * age)), (float)(gain * Math.Sin(turn * age)));
            (_tapsForI[k], _tapsForI[length + k]) = (new(fromI, real), new(fromQ, -imaginary));
            (_tapsForQ[k], _tapsForQ[length + k]) = (turn == 0 ? new(fromQ, real) : new(fromI, imaginary), new(fromQ, real));
        }
    }
}
