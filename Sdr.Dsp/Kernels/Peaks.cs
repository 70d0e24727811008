namespace Sdr.Dsp.Kernels;

/// <summary>Places a maximum between the samples, on the parabola through the three around it.</summary>
internal static class Peaks
{
    /// <summary>For values that are not negative.</summary>
    public static int IndexOfGreatest(ReadOnlySpan<float> values) => Math.Max(0, values.IndexOf(VectorMath.Peak(values)));

    /// <summary>Where the greatest of the values lies. The first and the last are only neighbours.</summary>
    public static double Interpolated(ReadOnlySpan<float> values)
    {
        int peak = 1 + IndexOfGreatest(values[1..^1]);
        return peak + Offset(values[peak - 1], values[peak], values[peak + 1]);
    }

    /// <summary>The vertex's distance from the middle value, at most half a step.</summary>
    public static double Offset(double before, double middle, double after)
    {
        double curvature = before - 2 * middle + after;
        return curvature < 0 ? Math.Clamp((before - after) / curvature / 2, -0.5, 0.5) : 0;
    }
}
