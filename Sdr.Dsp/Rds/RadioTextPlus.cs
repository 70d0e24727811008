namespace Sdr.Dsp.Rds;

/// <summary>What RadioText+ (RT+) says: its latest flags and tags, and the item that is playing.</summary>
internal sealed record RadioTextPlus(bool IsItemRunning, int ItemToggle, IReadOnlyList<RadioTextTag> Tags)
{
    /// <summary>Kept for as long as the item runs, whatever else the RadioText shows meanwhile.</summary>
    public string? Artist { get; init; }

    public string? Title { get; init; }

    /// <summary>The blocks that said so.</summary>
    public (ushort B, ushort C, ushort D) Blocks { get; init; }
}

/// <summary>A stretch of the RadioText, and what it is.</summary>
internal sealed record RadioTextTag(int ContentType, string Text)
{
    public const int Title = 1, Artist = 4;

    private static readonly string[] TypeNames =
        ("dummy_class item.title item.album item.tracknumber item.artist item.composition "
        + "item.movement item.conductor item.composer item.band item.comment item.genre info.news info.news.local "
        + "info.stockmarket info.sport info.lottery info.horoscope info.daily_diversion info.health info.event info.scene "
        + "info.cinema info.tv info.date_time info.weather info.traffic info.alarm info.advertisement info.url info.other "
        + "stationname.short stationname.long programme.now programme.next programme.part programme.host "
        + "programme.editorial_staff programme.frequency programme.homepage programme.subchannel phone.hotline phone.studio "
        + "phone.other sms.studio sms.other email.hotline email.studio email.other mms.other chat chat.centre vote.question "
        + "vote.centre unknown unknown unknown unknown unknown place appointment identifier purchase get_data").Split(' ');

    public string TypeName => TypeNames[ContentType];
}
