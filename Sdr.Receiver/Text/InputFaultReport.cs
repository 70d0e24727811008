namespace Sdr.Receiver.Text;

/// <summary>Reports what was wrong with a run's samples, once it is over.</summary>
internal static class InputFaultReport
{
    public static void Warn(long lostSamples, long invalidSamples, double sampleRateHz)
    {
        if (lostSamples > 0)
            Messages.Warning($"{lostSamples} samples ({Quantity.FormatSeconds(lostSamples / sampleRateHz)}) were lost in gaps.");
        if (invalidSamples > 0)
            Messages.Warning(
                $"{invalidSamples} samples were NaN, infinite or huge, and were dropped. If they are many, check --format.");
    }
}
