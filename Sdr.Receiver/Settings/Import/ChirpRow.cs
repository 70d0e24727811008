using Sdr.Dsp;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Settings.Storage;

namespace Sdr.Receiver.Settings.Import;

/// <summary>A row of CHIRP's CSV: one memory of a transceiver, with its frequency in megahertz.</summary>
internal static class ChirpRow
{
    /// <summary>CHIRP's FM has 5 kHz of deviation, twice that of its NFM.</summary>
    private const double WideFmHz = 16e3;
    private const double NarrowAmHz = 6e3;

    /// <summary>Null for a digital channel, which cannot be heard.</summary>
    public static Bookmark? Read(ImportRow row, BandPlan plan)
    {
        // CHIRP writes six decimals. A spreadsheet that takes the point for a thousands mark turns them into hertz.
        const double MostMegahertz = 100_000;
        double frequencyHz = row.Decimal("frequency", "", "145.500000");
        if (frequencyHz < MostMegahertz)
            frequencyHz = row.Decimal("frequency", "M", "145.500000");
        if (frequencyHz is < Preset.LeastHz or > Preset.MostHz)
            throw row.Fault("frequency", "145.500000");
        frequencyHz = Airband.CarrierOf(Math.Round(frequencyHz));

        (Mode? mode, double? widthHz) = ImportRow.Key(row["mode"]) switch
        {
            "" or "auto" => (plan.ModeAt(frequencyHz), null),
            "fm" or "pkt" => (Mode.Nfm, WideFmHz),
            "nam" => (Mode.Am, NarrowAmHz),
            "ncw" or "ncwr" or "cwr" => (Mode.Cw, null),
            var name => (Mode.Find(name), (double?)null),
        };
        if (mode is null)
        {
            row.Warn($"left out {UserText.Quote(row["name"])}, since there is no mode {UserText.Quote(row["mode"])} here.");
            return null;
        }
        return new(row["name"], new Preset(frequencyHz, mode, widthHz, mode == Mode.Nfm ? ReceiveTone(row) : null))
        {
            IsLockedOut = ImportRow.Key(row["skip"]) == "s",
            Note = row["comment"].Length == 0 ? null : row["comment"],
        };
    }

    /// <summary>Plain <c>Tone</c> is only transmitted, so it must not gate reception.</summary>
    private static double? ReceiveTone(ImportRow row)
    {
        string kind = ImportRow.Key(row["tone"]);
        bool isReceived = kind == "tsql"
            || (kind == "cross" && row["crossmode"].EndsWith(">Tone", StringComparison.OrdinalIgnoreCase));
        if (!isReceived || row["ctonefreq"].Length == 0)
            return null;
        return row.Decimal("ctonefreq", "", "88.5") is >= Preset.LeastCtcssHz and <= Preset.MostCtcssHz and var toneHz
            ? toneHz : throw row.Fault("ctonefreq", "88.5");
    }
}
