namespace Sdr.Dsp.Finding;

/// <summary>Snaps a measured carrier to the channel grid, within a tolerance.</summary>
internal static class ChannelGrid
{
    private const double WideToleranceHz = 30_000;
    private const double NarrowToleranceHz = 4000;
    private const double NarrowToleranceSteps = 0.3;

    /// <param name="plan">The region's bands; null if frequencies are only offsets from an unknown centre.</param>
    /// <param name="carrierHz">As measured.</param>
    /// <param name="mode">The station's.</param>
    public static double Snap(IBandPlan? plan, double carrierHz, Mode mode)
    {
        bool isWide = mode == Mode.Wfm;
        if (plan is not null && plan.ModeAt(carrierHz) == Mode.Wfm == isWide)
        {
            double toleranceHz = isWide
                ? WideToleranceHz : Math.Min(NarrowToleranceHz, NarrowToleranceSteps * plan.StepAt(carrierHz));
            if (plan.Snap(carrierHz) is var channelHz && Math.Abs(channelHz - carrierHz) <= toleranceHz)
                return channelHz;
        }
        return isWide
            ? Near(carrierHz, 100_000, WideToleranceHz) ?? Round(carrierHz, 50_000)
            : Near(carrierHz, 12_500, 300) ?? Round(carrierHz, 500);
    }

    private static double? Near(double hertz, double stepHz, double toleranceHz) =>
        Math.Abs(Round(hertz, stepHz) - hertz) <= toleranceHz ? Round(hertz, stepHz) : null;

    // Adding zero turns -0 into 0.
    private static double Round(double hertz, double stepHz) => Math.Round(hertz / stepHz) * stepHz + 0.0;
}
