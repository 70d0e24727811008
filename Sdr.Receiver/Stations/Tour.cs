using Sdr.Dsp;

namespace Sdr.Receiver.Stations;

/// <summary>One stop on a tour.</summary>
/// <param name="CenterHz">Where the radio goes; null where the source stays as it is.</param>
/// <param name="Range">The frequencies that are heard or searched from there.</param>
internal sealed record Turn(double? CenterHz, FrequencyRange Range)
{
    public static FrequencyRange Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Whether samples in this band belong to it, rather than to where the radio was before.</summary>
    public bool IsReachedIn(Band band) => CenterHz is null || CenterHz == band.CenterHz;
}

/// <summary>The turns that a radio takes, and which of them it is on.</summary>
internal sealed record Tour(IReadOnlyList<Turn> Turns, bool Repeats, int Index = 0)
{
    public Turn Turn => Turns[Index];

    /// <summary>Whether there is nowhere else to go, and no end.</summary>
    public bool StaysPut => Repeats && Turns.Count == 1;

    /// <summary>Null after the last turn of a tour that does not repeat.</summary>
    public Tour? Next => Index + 1 < Turns.Count || Repeats ? this with { Index = (Index + 1) % Turns.Count } : null;
}

/// <summary>Decides how long a tour stays at each turn. Only the engine's thread calls it.</summary>
internal interface IDwellRule
{
    /// <summary>The first samples of a turn have come.</summary>
    void Arrive(Turn turn)
    {
    }

    /// <param name="turn">Where the tour is.</param>
    /// <param name="seconds">How long it has been there, counted in samples.</param>
    bool Stays(Turn turn, double seconds);
}
