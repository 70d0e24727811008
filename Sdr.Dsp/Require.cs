using System.Runtime.CompilerServices;

namespace Sdr.Dsp;

/// <summary>Checks the numbers that a library user passes in.</summary>
internal static class Require
{
    /// <summary>Returns the value, or throws if it is out of range or NaN.</summary>
    public static double Within(double value, double low, double high, [CallerArgumentExpression(nameof(value))] string name =
        "") =>
        value >= low && value <= high ? value
            : throw new ArgumentOutOfRangeException(name, value, $"It must be from {low} to {high}.");

    public static double Rate(double rateHz, [CallerArgumentExpression(nameof(rateHz))] string name = "") =>
        Within(rateHz, 1, 1e12, name);
}
