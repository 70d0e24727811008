using Sdr.Dsp;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Settings.Storage;

namespace Sdr.Receiver.Settings.Import;

/// <summary>A row of gqrx's <c>bookmarks.csv</c>: frequency in hertz, name, modulation, bandwidth and tags.</summary>
internal static class GqrxRow
{
    /// <summary>gqrx stores its default width with every FM station; keeping that would stop the bandwidth adapting.</summary>
    private const double DefaultFmWidthHz = 160e3;

    public static List<string> Columns => ["frequency", "name", "modulation", "bandwidth", "tags"];

    public static Mode? FindMode(string modulation) => ImportRow.Key(modulation) switch
    {
        "wfmmono" or "wfmstereo" or "wfmoirt" => Mode.Wfm,
        "narrowfm" or "fm" => Mode.Nfm,
        "amsync" => Mode.Sam,
        "cwl" or "cwu" or "cwr" => Mode.Cw,
        var name => Mode.Find(name),
    };

    public static Bookmark Read(ImportRow row, BandPlan plan)
    {
        double frequencyHz = Math.Round(row.Hertz("frequency"));
        if (frequencyHz is < Preset.LeastHz or > Preset.MostHz)
            throw row.Fault("frequency", "100300000");
        if (row["frequency"].Contains("e+", StringComparison.OrdinalIgnoreCase))
            row.Warn($"a spreadsheet wrote the frequency as {row["frequency"]}, and may have rounded it.");

        // gqrx also bookmarks signals that it only looks at, as Demod Off or Raw I/Q.
        Mode? ownMode = FindMode(row["modulation"]);
        Mode mode = ownMode ?? plan.ModeAt(frequencyHz);
        if (ownMode is null && row["modulation"].Length > 0)
            row.Warn($"there is no mode {UserText.Quote(row["modulation"])} here, so it takes the band's, {mode}.");
        double widthHz = ownMode is null || row["bandwidth"].Length == 0 ? 0 : row.Hertz("bandwidth");
        bool isDefaultWidth = widthHz <= 0 || (mode == Mode.Wfm && widthHz == DefaultFmWidthHz);
        return new(row["name"],
            new Preset(frequencyHz, mode, isDefaultWidth ? null : Math.Clamp(widthHz, mode.MinBandwidthHz, mode.MaxBandwidthHz)))
        {
            Note = ImportRow.Key(row["tags"]) is "" or "untagged" ? null : row["tags"],
        };
    }
}
