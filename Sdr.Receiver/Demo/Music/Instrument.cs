namespace Sdr.Receiver.Demo.Music;

/// <summary>One sinusoid of a note.</summary>
/// <param name="Ratio">Its frequency over the note's.</param>
/// <param name="Level">Its amplitude at the start.</param>
/// <param name="DecaySeconds">The time it takes to fall to 1/e.</param>
internal readonly record struct Overtone(double Ratio, double Level, double DecaySeconds);

/// <summary>A sound made of a few dying sinusoids.</summary>
internal sealed record Instrument(double AttackSeconds, double ReleaseSeconds, Overtone[] Overtones)
{
    public const int MostOvertones = 4;

    public static Instrument Piano { get; } =
        new(0.005, 0.12, [new(1, 0.7, 1.1), new(2, 0.3, 0.6), new(3, 0.14, 0.35), new(5, 0.05, 0.15)]);

    public static Instrument Marimba { get; } = new(0.004, 0.15, [new(1, 1, 0.35), new(4, 0.2, 0.08), new(9.2, 0.04, 0.03)]);

    public static Instrument Bell { get; } =
        new(0.004, 0.3, [new(1, 0.75, 1.2), new(2, 0.15, 0.7), new(4, 0.14, 0.4), new(6, 0.04, 0.2)]);

    public static Instrument Flute { get; } = new(0.05, 0.08, [new(1, 0.7, 4), new(2, 0.16, 3), new(3, 0.06, 2)]);

    public static Instrument Guitar { get; } =
        new(0.004, 0.1, [new(1, 0.6, 0.7), new(2, 0.35, 0.4), new(3, 0.2, 0.25), new(4, 0.12, 0.15)]);

    /// <summary>Two slightly detuned sinusoids beat slowly, like a string section.</summary>
    public static Instrument Strings { get; } =
        new(0.25, 0.3, [new(0.999, 0.45, 8), new(1.002, 0.25, 8), new(2, 0.2, 8), new(3, 0.08, 8)]);

    public static Instrument Bass { get; } = new(0.008, 0.06, [new(1, 0.8, 0.9), new(2, 0.4, 0.5), new(3, 0.15, 0.25)]);

    public static Instrument Kick { get; } = new(0.004, 0.04, [new(1, 0.9, 0.07), new(1.6, 0.4, 0.03)]);

    /// <summary>Overtones with no common pitch sound like metal.</summary>
    public static Instrument Cymbal { get; } =
        new(0.002, 0.02, [new(1, 0.3, 0.03), new(1.19, 0.3, 0.025), new(1.41, 0.25, 0.03), new(1.73, 0.2, 0.02)]);
}

/// <summary>One sound to play.</summary>
/// <param name="Instrument">What it sounds like.</param>
/// <param name="Pitch">In MIDI's numbers: 69 is 440 Hz, and 12 make an octave.</param>
/// <param name="Seconds">How long it is held.</param>
/// <param name="Level">Its amplitude.</param>
/// <param name="Pan">From -1, left, to 1, right.</param>
internal readonly record struct Note(Instrument Instrument, int Pitch, double Seconds, double Level, double Pan)
{
    public double FrequencyHz => 440 * Math.Pow(2, (Pitch - 69) / 12.0);
}
