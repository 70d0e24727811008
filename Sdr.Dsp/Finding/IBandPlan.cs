namespace Sdr.Dsp.Finding;

/// <summary>What the finder needs to know of a region's frequency allocations.</summary>
internal interface IBandPlan
{
    Mode ModeAt(double frequencyHz);

    double StepAt(double frequencyHz);

    /// <summary>Whether the frequency is allocated to AM, rather than merely assumed to be.</summary>
    bool IsAmBand(double frequencyHz);

    /// <summary>The nearest channel, on the band's own grid or on one of another step.</summary>
    double Snap(double frequencyHz, double? stepHz = null);
}
