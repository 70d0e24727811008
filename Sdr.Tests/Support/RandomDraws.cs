namespace Sdr.Tests.Support;

/// <summary>The distributions that random scenes are drawn from.</summary>
internal static class RandomDraws
{
    public static double Between(this Random random, double least, double most) => double.Lerp(least, most, random.NextDouble());

    /// <summary>Each octave is as likely as any other.</summary>
    public static double LogBetween(this Random random, double least, double most) =>
        least * Math.Pow(most / least, random.NextDouble());

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static T OneOf<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
