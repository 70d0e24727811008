using Sdr.Receiver.Settings.Storage;

namespace Sdr.Receiver.Settings;

/// <summary>The listener's choices on the screen. What is null has never been chosen, and takes the screen's default.</summary>
internal sealed record Preferences
{
    public double? VolumeDb { get; init; }

    public string? ColorMap { get; init; }

    public bool? PeakHold { get; init; }

    public double? AveragingSeconds { get; init; }

    public double? WaterfallLinesPerSecond { get; init; }

    /// <summary>The bottom of the level scale; null ranges by itself.</summary>
    public double? FloorDbfs { get; init; }

    /// <summary>The top of the level scale; null ranges by itself.</summary>
    public double? TopDbfs { get; init; }

    public static Preferences Read(JsonFields fields) => new()
    {
        VolumeDb = fields.Number("volume_db", -200, 100),
        ColorMap = fields.Text("color_map"),
        PeakHold = fields.Flag("peak_hold"),
        AveragingSeconds = fields.Number("averaging_seconds", 0, 3600),
        WaterfallLinesPerSecond = fields.Number("waterfall_lines_per_second", 0.001, 1000),
        FloorDbfs = fields.Number("floor_dbfs", -300, 100),
        TopDbfs = fields.Number("top_dbfs", -300, 100),
    };

    /// <summary>Writes only what differs from earlier preferences.</summary>
    public void Write(JsonFields fields, Preferences before)
    {
        fields.Change("volume_db", before.VolumeDb, VolumeDb);
        fields.Change("color_map", before.ColorMap, ColorMap);
        fields.Change("peak_hold", before.PeakHold, PeakHold);
        fields.Change("averaging_seconds", before.AveragingSeconds, AveragingSeconds);
        fields.Change("waterfall_lines_per_second", before.WaterfallLinesPerSecond, WaterfallLinesPerSecond);
        fields.Change("floor_dbfs", before.FloorDbfs, FloorDbfs);
        fields.Change("top_dbfs", before.TopDbfs, TopDbfs);
    }
}
