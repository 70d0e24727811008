namespace Sdr.Receiver.Drawing;

/// <summary>The distance between an axis's ticks, on the screen and in pictures.</summary>
internal static class TickStep
{
    /// <summary>The smallest of 1, 2 and 5 times a power of ten that is at least this much.</summary>
    public static double AtLeast(double least)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return decade * (least / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }
}
