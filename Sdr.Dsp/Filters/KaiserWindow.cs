namespace Sdr.Dsp.Filters;

/// <summary>w(x) = I0(β √(1 - x²)) / I0(β), sized by Kaiser's formulas to meet a specification.</summary>
internal readonly struct KaiserWindow
{
    // The formulas are fits that fall short by a few decibels, the more so the deeper the stopband.
    private const double MarginDb = 2;
    private const double MarginShare = 0.04;

    private readonly double _beta;
    private readonly double _peak;

    public KaiserWindow(LowPassSpec spec, double sampleRateHz)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(spec.StopHz, spec.PassHz);
        double db = Math.Max(spec.AttenuationDb, 21) * (1 + MarginShare) + MarginDb;
        _beta = db > 50 ? 0.1102 * (db - 8.7) : 0.5842 * Math.Pow(db - 21, 0.4) + 0.07886 * (db - 21);
        _peak = BesselI0(_beta);
        double transition = 2 * Math.PI * (spec.StopHz - spec.PassHz) / sampleRateHz;
        HalfLength = (int)Math.Ceiling((db - 7.95) / (2.285 * transition) / 2 + 0.5);
    }

    /// <summary>The samples on either side of the middle one.</summary>
    public int HalfLength { get; }

    /// <summary>The window at <paramref name="x"/>, from -1 to 1.</summary>
    public double At(double x) => Math.Abs(x) > 1 ? 0 : BesselI0(_beta * Math.Sqrt(1 - x * x)) / _peak;

    private static double BesselI0(double x)
    {
        double sum = 1, term = 1, quarterSquare = x * x / 4;
        for (int k = 1; term > 1e-12 * sum; k++)
        {
            term *= quarterSquare / (k * k);
            sum += term;
        }
        return sum;
    }
}
