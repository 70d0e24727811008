using CsCheck;
using Sdr.Dsp.Filters;

namespace Sdr.Tests.Dsp.Filters;

public class FirDesignTests
{
    [Fact]
    public void LowPassMeetsItsMask() =>
        Blocks.ForAll(Gen.Select(Gen.Double[0.02, 0.3], Gen.Double[0.01, 0.15], Gen.Double[30, 120]), drawn =>
        {
            var spec = new LowPassSpec(drawn.Item1, drawn.Item1 + drawn.Item2, drawn.Item3);
            AssertMask(FirDesign.LowPass(spec, 1), spec, _ => 1, Math.Pow(10, -spec.AttenuationDb / 20));
        }, draws: 40);

    [Fact]
    public void ShapedFollowsItsCurve()
    {
        var spec = new LowPassSpec(0.1, 0.12, 100);
        static double Curve(double f) => 1 + 4 * f * f;
        AssertMask(FirDesign.Shaped(spec, 1, Curve), spec, Curve, 2e-4);
    }

    [Fact]
    public void HalfBandMeetsItsMaskWithEverySecondTapZero() =>
        Blocks.ForAll(Gen.Select(Gen.Double[0.001, 0.225], Gen.Double[60, 120]), drawn =>
        {
            var spec = new LowPassSpec(drawn.Item1, 0.5 - drawn.Item1, drawn.Item2);
            float[] taps = PassbandFit.HalfBand(spec.PassHz, spec.AttenuationDb, 1);
            AssertMask(taps, spec, _ => 1, Math.Pow(10, -spec.AttenuationDb / 20));
            Assert.Equal(taps.Length / 2 - 1, taps.Count(tap => tap == 0));
        }, draws: 40);

    [Fact]
    public void CurveUndoesASincDroop()
    {
        static double Inverse(double f) => f == 0 ? 1 : Math.PI * f / 2 / Math.Sin(Math.PI * f / 2);
        float[] taps = PassbandFit.Curve(0.35, 100, 1, Inverse);
        for (double f = 0; f <= 0.35; f += 0.005)
            Assert.Equal(Inverse(f), Meters.GainOf(taps, f, 1), 1e-5);
    }

    private static void AssertMask(float[] taps, LowPassSpec spec, Func<double, double> gainAt, double ripple)
    {
        for (double share = 0; share <= 1; share += 1.0 / 256)
        {
            double passHz = share * spec.PassHz, stopHz = spec.StopHz + share * share * (0.5 - spec.StopHz);
            Assert.True(Math.Abs(Meters.GainOf(taps, passHz, 1) - gainAt(passHz)) <= ripple, $"{spec} ripples at {passHz}");
            double stopDb = -2 * Meters.Db(Meters.GainOf(taps, stopHz, 1));
            Assert.True(stopDb >= spec.AttenuationDb, $"{spec} gives {stopDb} dB at {stopHz}");
        }
    }
}
