namespace Sdr.Dsp;

/// <summary>What spoils an AM station, in the order in which a listener would name it.</summary>
[Flags]
internal enum AmTroubles
{
    None = 0,
    Impulses = 1,
    Neighbour = 2,
    CoChannel = 4,
    Whistle = 8,
    Splatter = 16,
    Fading = 32,
    Hiss = 64,
}
