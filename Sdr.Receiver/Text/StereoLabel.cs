namespace Sdr.Receiver.Text;

/// <summary>Names the stereo width that is delivered, in the same way everywhere.</summary>
internal static class StereoLabel
{
    /// <summary>"stereo" for all of it, "stereo 60%" for a part, and "mono" for next to none.</summary>
    public static string For(double width) => (int)Math.Round(10 * width) switch
    {
        <= 0 => "mono",
        >= 10 => "stereo",
        var tenths => FormattableString.Invariant($"stereo {10 * tenths}%"),
    };
}
