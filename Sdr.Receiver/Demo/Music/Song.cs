namespace Sdr.Receiver.Demo.Music;

/// <summary>An endless piece in a major scale, eight steps to the bar. Its notes follow from the step's number alone.</summary>
/// <param name="Key">The pitch of the scale's first note, near middle C (60).</param>
/// <param name="BeatsPerMinute">Two steps make a beat.</param>
/// <param name="Chords">The root of each bar's chord, as a degree of the scale from 0.</param>
/// <param name="Lead">Plays the melody, on the right.</param>
/// <param name="Backing">Plays the chords, on the left.</param>
/// <param name="HasDrums">Whether a kick and a cymbal keep time.</param>
internal sealed record Song(
    int Key, double BeatsPerMinute, int[] Chords, Instrument Lead, Instrument Backing, bool HasDrums = true)
{
    public const int MostNotesAtOnce = 8;

    private const int StepsPerBar = 8;
    private const int Octave = 12;

    public double StepSeconds => 30 / BeatsPerMinute;

    private double BarSeconds => StepsPerBar * StepSeconds;

    private static ReadOnlySpan<int> MajorScale => [0, 2, 4, 5, 7, 9, 11];

    /// <summary>The steps of a bar on which the melody strikes a note, the first step in the lowest bit.</summary>
    private static ReadOnlySpan<int> Rhythms => [0b0101_1101, 0b0101_1001, 0b1101_0101, 0b0111_0101, 0b0100_1101, 0b0101_0111];

    /// <summary>The degrees above a chord's root that belong to it.</summary>
    private static ReadOnlySpan<int> ChordTones => [0, 2, 4, 7];

    /// <summary>Adds the notes that begin on a step.</summary>
    public void Compose(long step, List<Note> notes)
    {
        long bar = step / StepsPerBar;
        int place = (int)(step % StepsPerBar), root = Chords[bar % Chords.Length];
        AddChord(root, place, notes);
        AddMelody(root, bar, place, notes);
        int bassPitch = Pitch(place == 6 ? root + 4 : root) - 2 * Octave;
        if (place is 0 or 3 or 4 or 6)
            notes.Add(new(Instrument.Bass, bassPitch, (place == 0 ? 2.5 : 1) * StepSeconds, 0.2, 0));
        if (HasDrums && place % 4 == 0)
            notes.Add(new(Instrument.Kick, 34, 0.15, 0.17, 0));
        if (HasDrums)
            notes.Add(new(Instrument.Cymbal, 112, 0.08, place % 2 == 1 ? 0.03 : 0.012, 0.4));
    }

    private void AddChord(int root, int place, List<Note> notes)
    {
        // Strings hold the chord for the bar; struck instruments play it a note at a time.
        if (Backing != Instrument.Strings)
        {
            notes.Add(new(Backing, Pitch(root + ChordTones[place % 4]) - Octave, 2.5 * StepSeconds, 0.13, -0.7));
        }
        else if (place == 0)
        {
            for (int voice = 0; voice < 3; voice++)
                notes.Add(new(Backing, Pitch((root + ChordTones[voice]) % 7), BarSeconds, 0.085, -0.9 + 0.3 * voice));
        }
    }

    /// <summary>
    /// Each phrase of four bars plays a motif, an answer, the motif again and a long closing note; it is heard twice.
    /// </summary>
    private void AddMelody(int root, long bar, int place, List<Note> notes)
    {
        long motif = bar / 8 * 2 + bar % 2;
        int rhythm = bar % 4 == 3 ? 0b0000_0101 : Rhythms[Choose(motif, StepsPerBar, Rhythms.Length)];
        if ((rhythm >> place & 1) == 0)
            return;

        // On the beat the melody takes a note of the chord, and off it the scale's next note up or down.
        int degree = ChordTones[Choose(motif, place / 2, ChordTones.Length)];
        if (place % 2 == 1)
            degree += degree == 0 || Choose(motif, -place, 2) == 0 ? 1 : -1;
        int steps = 1 + int.TrailingZeroCount((rhythm | 1 << StepsPerBar) >> (place + 1));
        int pitch = Pitch(root + degree) + (root < 3 ? Octave : 0);
        notes.Add(new(Lead, pitch, steps * StepSeconds * 0.9, place == 0 ? 0.24 : 0.2, 0.6));
    }

    private int Pitch(int degree) => Key + degree / 7 * Octave + MajorScale[degree % 7];

    /// <summary>A choice that looks random, and is the same on every run.</summary>
    private int Choose(long motif, int question, int choices)
    {
        const ulong GoldenRatio = 0x9E37_79B9_7F4A_7C15;
        ulong hash = (ulong)(motif * 4099 + question * 131 + Key * 65_537 + (long)BeatsPerMinute) * GoldenRatio;
        return (int)((hash ^ hash >> 29) * GoldenRatio >> 40) % choices;
    }
}
