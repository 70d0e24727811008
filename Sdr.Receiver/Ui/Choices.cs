namespace Sdr.Receiver.Ui;

/// <summary>Moves through the values that a setting can take.</summary>
internal static class Choices
{
    /// <summary>The next higher or lower of some rising values, from any value; at the end it stays there.</summary>
    public static double Step(IReadOnlyList<double> rising, double current, int direction)
    {
        const double Tolerance = 1e-3;
        return direction > 0
            ? rising.FirstOrDefault(value => value > current + Tolerance, rising[^1])
            : rising.LastOrDefault(value => value < current - Tolerance, rising[0]);
    }

    /// <summary>The next or the previous value, round and round.</summary>
    public static T Cycle<T>(IReadOnlyList<T> values, T current, int direction) =>
        values[(Math.Max(0, values.ToList().IndexOf(current)) + direction + values.Count) % values.Count];
}
