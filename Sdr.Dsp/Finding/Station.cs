namespace Sdr.Dsp.Finding;

/// <summary>A station found on the air. Its name comes from RDS, so it is not yet safe to print.</summary>
internal sealed record Station(
    double FrequencyHz, Mode Mode, double SnrDb, bool IsStereo = false, ushort? Pi = null, string? Name = null)
{
    /// <summary>Where its carrier was measured, before snapping to the channel grid.</summary>
    public double CarrierHz { get; init; } = FrequencyHz;

    /// <summary>How much of a stereo broadcast's L-R the receiver delivers, from 0 to 1; null if that was not measured.</summary>
    public double? StereoWidth { get; init; }

    /// <summary>Whether it has shown no modulation so far, so that its mode is only the band plan's.</summary>
    public bool IsBareCarrier { get; init; }
}
