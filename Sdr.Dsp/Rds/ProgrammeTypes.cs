namespace Sdr.Dsp.Rds;

/// <summary>
/// The names of the programme type codes. Nothing on the air says which table applies; RBDS is North America's.
/// </summary>
internal static class ProgrammeTypes
{
    private static readonly string[] Rds =
    [
        "No PTY", "News", "Current affairs", "Information", "Sport", "Education", "Drama", "Culture",
        "Science", "Varied", "Pop music", "Rock music", "Easy listening", "Light classical", "Serious classical", "Other music",
        "Weather", "Finance", "Children's programmes", "Social affairs", "Religion", "Phone-in", "Travel", "Leisure",
        "Jazz music", "Country music", "National music", "Oldies music", "Folk music", "Documentary", "Alarm test", "Alarm",
    ];

    private static readonly string[] Rbds =
    [
        "No PTY", "News", "Information", "Sports", "Talk", "Rock", "Classic rock", "Adult hits",
        "Soft rock", "Top 40", "Country", "Oldies", "Soft", "Nostalgia", "Jazz", "Classical",
        "Rhythm and blues", "Soft rhythm and blues", "Language", "Religious music", "Religious talk",
        "Personality", "Public", "College",
        "Spanish talk", "Spanish music", "Hip hop", "Unassigned", "Unassigned", "Weather", "Emergency test", "Emergency",
    ];

    public static string Name(int code, bool isRbds) => (isRbds ? Rbds : Rds)[code];
}
