using Sdr.Dsp;

namespace Sdr.Receiver.Text;

/// <summary>Names what is being removed from AM, in the same way everywhere.</summary>
internal static class RemovalLabel
{
    private static readonly (AmTroubles Trouble, string Word)[] Words =
    [
        (AmTroubles.Impulses, "impulses"),
        (AmTroubles.Neighbour, "neighbour"),
        (AmTroubles.CoChannel, "co-channel"),
        (AmTroubles.Whistle, "whistle"),
        (AmTroubles.Splatter, "splatter"),
        (AmTroubles.Fading, "fading"),
        (AmTroubles.Hiss, "hiss"),
    ];

    /// <summary>Such as "removing neighbour, fading"; null when nothing is removed.</summary>
    public static string? For(AmTroubles removed) => removed == AmTroubles.None ? null
        : "removing " + string.Join(", ", Words.Where(entry => removed.HasFlag(entry.Trouble)).Select(entry => entry.Word));
}
